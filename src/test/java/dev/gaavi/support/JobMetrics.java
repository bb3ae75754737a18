package dev.gaavi.support;

import java.util.List;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.flink.metrics.CharacterFilter;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.LogicalScopeProvider;
import org.apache.flink.metrics.Metric;
import org.apache.flink.metrics.MetricConfig;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.reporter.MetricReporter;
import org.apache.flink.metrics.reporter.MetricReporterFactory;

/** The metrics of the latest Flink in this process that has {@link #OPTION} set to this class. */
public final class JobMetrics implements MetricReporterFactory, MetricReporter {
  public static final String OPTION = "metrics.reporter.kept.factory.class";

  private record Kept(String prometheusName, String operator, String name, Metric metric) {}

  private static final List<Kept> KEPT = new CopyOnWriteArrayList<>();

  /** As the Prometheus reporter gives them, which cannot be told to listen on loopback only. */
  public static List<String> prometheusNames() {
    return KEPT.stream().map(Kept::prometheusName).toList();
  }

  public static Metric newest(String name) {
    return KEPT.stream()
        .filter(kept -> kept.name.equals(name))
        .reduce((older, newer) -> newer)
        .orElseThrow()
        .metric;
  }

  /**
   * The total of a counter or gauge over an operator's subtasks. The job's own have no operator.
   */
  public static long sum(String operator, String name) {
    long sum = 0;
    for (Kept kept : KEPT) {
      if (kept.name.equals(name) && kept.operator.equals(operator)) {
        sum +=
            kept.metric instanceof Counter counter
                ? counter.getCount()
                : ((Number) ((Gauge<?>) kept.metric).getValue()).longValue();
      }
    }
    return sum;
  }

  @Override
  public MetricReporter createMetricReporter(Properties properties) {
    KEPT.clear();
    return this;
  }

  @Override
  public void notifyOfAddedMetric(Metric metric, String name, MetricGroup group) {
    CharacterFilter filter = text -> text.replaceAll("[^a-zA-Z0-9:_]", "_");
    String scope = LogicalScopeProvider.castFrom(group).getLogicalScope(filter, '_');
    KEPT.add(
        new Kept(
            "flink_" + scope + "_" + filter.filterCharacters(name),
            group.getAllVariables().getOrDefault("<operator_name>", ""),
            name,
            metric));
  }

  @Override
  public void notifyOfRemovedMetric(Metric metric, String name, MetricGroup group) {}

  @Override
  public void open(MetricConfig config) {}

  @Override
  public void close() {}
}
