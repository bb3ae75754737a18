package dev.gaavi.alert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import dev.gaavi.format.Json;
import dev.gaavi.support.Rows;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class CourierTest {
  @Test
  void anEventThatIsTooLargeIsSentWithoutItsLongParts() throws Exception {
    List<JsonNode> taken = new CopyOnWriteArrayList<>();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          JsonNode body = Json.MAPPER.readTree(exchange.getRequestBody());
          if (!body.has("band")) {
            taken.add(body);
          }
          exchange.sendResponseHeaders(body.has("band") ? 413 : 204, -1);
          exchange.close();
        });
    server.start();
    try {
      var hook =
          new Destination.Webhook(
              Destination.parse("http://127.0.0.1:" + server.getAddress().getPort()));
      new Courier(hook, List.of(), trouble -> {})
          .deliver(Rows.json("{\"type\": \"rejection\", \"band\": [1]}"));
      assertThat(taken).containsExactly(Rows.json("{\"type\": \"rejection\"}"));
    } finally {
      server.stop(0);
    }
  }

  @Test
  void aHostThatJavaCannotUseIsExplained() {
    assertThatThrownBy(() -> Destination.parse("http://alert_manager:9093"))
        .hasMessageContaining("'_'");
  }
}
