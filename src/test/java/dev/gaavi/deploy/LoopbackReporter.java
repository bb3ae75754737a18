package dev.gaavi.deploy;

import io.prometheus.client.CollectorRegistry;
import io.prometheus.client.exporter.HTTPServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Properties;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.flink.metrics.prometheus.AbstractPrometheusReporter;
import org.apache.flink.metrics.reporter.MetricReporter;
import org.apache.flink.metrics.reporter.MetricReporterFactory;

/** Flink's Prometheus reporter on 127.0.0.1. The stock one always listens on every address. */
public final class LoopbackReporter extends AbstractPrometheusReporter
    implements MetricReporterFactory {
  @Override
  public MetricReporter createMetricReporter(Properties properties) {
    try {
      var unused =
          new HTTPServer(
              new InetSocketAddress(
                  InetAddress.getLoopbackAddress(),
                  Integer.parseInt(String.valueOf(properties.get("port")))),
              (CollectorRegistry) FieldUtils.readField(this, "registry", true),
              true);
      return this;
    } catch (IOException | IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}
