package dev.gaavi.alert;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gaavi.definition.InputException;
import dev.gaavi.definition.Wording;
import dev.gaavi.format.Json;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Where alerts go, and in what shape. */
public sealed interface Destination {
  URI address();

  /** What to post for an event, if anything. */
  Optional<JsonNode> body(JsonNode event);

  /** Refuses all but HTTP, without repeating an address that may hold a token. */
  static URI parse(String text) {
    try {
      var address = new URI(text);
      if (List.of("http", "https").contains(String.valueOf(address.getScheme()))
          && address.getHost() != null
          && address.getUserInfo() == null) {
        return address;
      }
      if (address.getHost() == null && String.valueOf(address.getAuthority()).contains("_")) {
        throw new InputException(
            "the host of an alert address cannot contain '_'; use another name for it, or its IP"
                + " address");
      }
    } catch (URISyntaxException e) {
      throw new InputException("an alert address is not a valid URL: " + e.getReason());
    }
    throw new InputException(
        "an alert address must be http://HOST or https://HOST, with any credentials in --header");
  }

  private static boolean alarming(JsonNode event) {
    return List.of("rejection", "warning").contains(event.path("type").asText());
  }

  /** Takes each rejection and warning as it is. */
  record Webhook(URI address) implements Destination {
    @Override
    public Optional<JsonNode> body(JsonNode event) {
      return Optional.of(event).filter(Destination::alarming);
    }
  }

  /** Takes alerts that fire for a set time, since one without an end is resolved within minutes. */
  final class Alertmanager implements Destination {
    private static final String PATH = "/api/v2/alerts";
    private static final int REMEMBERED = 100_000;

    private final URI address;
    private final Duration firing;
    private final Set<JsonNode> raised = new HashSet<>();

    public Alertmanager(URI base, Duration firing) {
      String path = base.getRawPath().replaceAll("/+$", "");
      this.address =
          URI.create(
              base.getScheme()
                  + "://"
                  + base.getRawAuthority()
                  + (path.endsWith(PATH) ? path : path + PATH)
                  + (base.getRawQuery() == null ? "" : "?" + base.getRawQuery()));
      this.firing = firing;
    }

    @Override
    public URI address() {
      return address;
    }

    @Override
    public Optional<JsonNode> body(JsonNode event) {
      boolean warning = event.path("type").asText().equals("warning");
      if (!warning && !event.path("status").asText().equals("rejected")) {
        return Optional.empty();
      }
      ObjectNode labels =
          Json.object()
              .put("alertname", warning ? "GaaviWarning" : "GaaviRejection")
              .put("severity", warning ? "warning" : "critical");
      copy(event, labels, "experiment", "test", "run", "code", "guarantee");
      if (raised.size() >= REMEMBERED) {
        raised.clear();
      }
      // Later bound events repeat a rejection, so one whose own event was lost is still raised.
      if (!raised.add(labels) && !alarming(event)) {
        return Optional.empty();
      }
      ObjectNode annotations = Json.object().put("summary", event.path("message").asText());
      copy(event, annotations, "id", "hypothesis", "rejected_at", "p_value");
      ObjectNode alert = Json.object().put("endsAt", Instant.now().plus(firing).toString());
      alert.set("labels", labels);
      alert.set("annotations", annotations);
      return Optional.of(Json.MAPPER.createArrayNode().add(alert));
    }

    private static void copy(JsonNode event, ObjectNode into, String... fields) {
      Stream.of(fields)
          .filter(event::hasNonNull)
          .forEach(field -> into.put(field, Wording.printable(event.get(field).asText())));
    }
  }
}
