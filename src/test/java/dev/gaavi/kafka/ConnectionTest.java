package dev.gaavi.kafka;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gaavi.sandbox.Broker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.provider.FileConfigProvider;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Clients are made, and never used, so no broker is needed. */
class ConnectionTest {
  private static Connection with(Map<String, String> settings) throws IOException {
    return new Connection(
        Map.of("bootstrap.servers", "127.0.0.1:" + Broker.freePort(0)), settings, settings);
  }

  @Test
  void aMalformedLoginIsNotQuoted() throws IOException {
    Connection kafka =
        with(
            Map.of(
                "security.protocol",
                "SASL_PLAINTEXT",
                "sasl.mechanism",
                "PLAIN",
                "sasl.jaas.config",
                "org.apache.kafka.common.security.plain.PlainLoginModule required"
                    + " password=\"ab\"SECRET\";"));
    for (ThrowingCallable start :
        List.<ThrowingCallable>of(
            () -> kafka.consumer(null),
            () -> new Publisher(kafka),
            () -> Preflight.settle(JobConfig.of(kafka)))) {
      assertThatThrownBy(start)
          .hasMessageEndingWith("sasl.jaas.config is missing or malformed")
          .hasNoCause();
    }
  }

  @Test
  void ourDefaultsGiveWayToTheUsersSettings(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("client.properties"), "id=from-a-file");
    Connection kafka =
        with(
            Map.of(
                "request.timeout.ms",
                "60000",
                "config.providers.file.class",
                FileConfigProvider.class.getName(),
                "client.id",
                "${file:" + file + ":id}"));
    assertThatCode(() -> new Publisher(kafka).close()).doesNotThrowAnyException();
  }
}
