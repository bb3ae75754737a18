package dev.gaavi.alert;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Posts each rejection and warning, in order, until it is accepted or refused for good. */
public final class Webhook implements Destination {
  /**
   * Answers about the event itself. Any other would meet the next event too, so nothing is gained
   * by going on.
   */
  private static final Set<Integer> REFUSALS = Set.of(400, 406, 409, 412, 413, 415, 422, 451);

  private static final int TOO_LARGE = 413;
  private static final int MOST_REFUSALS = 3;
  private static final List<String> LONG_PARTS = List.of("band", "confirmed", "segments");

  private final Rejections rejections = new Rejections();
  private final Endpoint endpoint;
  private final Consumer<String> trouble;

  public Webhook(Endpoint endpoint, Consumer<String> trouble) {
    this.endpoint = endpoint;
    this.trouble = trouble;
  }

  @Override
  public void recall(JsonNode event, Instant written) {
    if (!event.path("type").asText().equals("warning")) {
      rejections.follow(event);
    }
  }

  @Override
  public Optional<String> take(JsonNode event) throws InterruptedException {
    String type = event.path("type").asText();
    boolean raised = !type.equals("warning") && rejections.follow(event).raised();
    if (type.equals("warning") || type.equals("rejection")) {
      return deliver(event.deepCopy());
    }
    return raised
        ? deliver(event.<ObjectNode>deepCopy().put("type", "rejection").put("recovered", true))
        : Optional.empty();
  }

  private Optional<String> deliver(ObjectNode body) throws InterruptedException {
    var backoff = new Backoff(trouble);
    int refusals = 0;
    for (Endpoint.Reply reply = endpoint.post(body);
        !reply.accepted();
        reply = endpoint.post(body)) {
      if (REFUSALS.contains(reply.status()) && ++refusals == MOST_REFUSALS) {
        return Optional.of(reply.words());
      }
      if (reply.status() == TOO_LARGE) {
        body.remove(LONG_PARTS);
      }
      Thread.sleep(backoff.after(reply.words()).toMillis());
    }
    return Optional.empty();
  }

  @Override
  public boolean settle() {
    return true;
  }
}
