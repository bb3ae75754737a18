package dev.gaavi.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gaavi.support.StubRegistry.Answer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Map;

/** A real schema registry, which the build unpacks, as a process on the loopback address. */
public final class Apicurio implements AutoCloseable {
  private static final Path JAR =
      Path.of("target/registry/apicurio-registry-app-2.3.1.Final-runner.jar").toAbsolutePath();

  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Program program;
  private final int port;

  public Apicurio(Path folder) throws IOException {
    assertThat(JAR).as("./mvnw dependency:unpack@schema-registry fetches it").exists();
    try (var free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    program =
        Program.start(
            folder,
            Map.of("HTTP_PORT", String.valueOf(port)),
            Program.java(),
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-Dquarkus.http.host=127.0.0.1",
            "-Dquarkus.oidc.tenant-enabled=false",
            "-jar",
            JAR);
  }

  public String url() {
    return "http://127.0.0.1:" + port + "/apis/ccompat/v6";
  }

  /** Registers a schema and gives its id. Each reference is the first version of that subject. */
  public int register(String subject, String type, String schema, String... references)
      throws Exception {
    program.awaitOutput("Listening on");
    HttpResponse<String> answer =
        client.send(
            HttpRequest.newBuilder(URI.create(url() + "/subjects/" + subject + "/versions"))
                .header("Content-Type", "application/vnd.schemaregistry.v1+json")
                .POST(
                    HttpRequest.BodyPublishers.ofString(
                        StubRegistry.document(type, schema, references).toString()))
                .build(),
            HttpResponse.BodyHandlers.ofString());
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
    return Rows.json(answer.body()).path("id").asInt();
  }

  public Answer get(String path) throws IOException {
    try {
      HttpResponse<String> answer =
          client.send(
              HttpRequest.newBuilder(URI.create(url() + path)).build(),
              HttpResponse.BodyHandlers.ofString());
      return new Answer(answer.statusCode(), answer.body());
    } catch (InterruptedException e) {
      throw new IOException(e);
    }
  }

  @Override
  public void close() {
    program.close();
  }
}
