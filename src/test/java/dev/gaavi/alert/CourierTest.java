package dev.gaavi.alert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gaavi.format.Json;
import dev.gaavi.support.Receiver;
import dev.gaavi.support.Rows;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class CourierTest {
  @Test
  void anEventThatIsTooLargeIsSentWithoutItsLongParts() throws Exception {
    List<JsonNode> taken = new CopyOnWriteArrayList<>();
    Receiver.Answer answer =
        request -> {
          JsonNode body = Json.MAPPER.readTree(request.getRequestBody());
          if (body.has("band")) {
            return 413;
          }
          taken.add(body);
          return 204;
        };
    try (var server = new Receiver(answer)) {
      var hook = new Destination.Webhook(Destination.parse(server.url("/")));
      new Courier(hook, List.of(), trouble -> {})
          .deliver(Rows.json("{\"type\": \"rejection\", \"band\": [1]}"));
      assertThat(taken).containsExactly(Rows.json("{\"type\": \"rejection\"}"));
    }
  }

  @Test
  void aHostThatJavaCannotUseIsExplained() {
    assertThatThrownBy(() -> Destination.parse("http://alert_manager:9093"))
        .hasMessageContaining("'_'");
  }
}
