package dev.gaavi.alert;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gaavi.definition.InputException;
import dev.gaavi.definition.Wording;
import dev.gaavi.format.Json;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/**
 * Posts alerts until they are accepted. It never gives up, because a lost alarm costs more than a
 * late one.
 */
public final class Courier {
  private static final Duration TIMEOUT = Duration.ofSeconds(10);
  private static final long FIRST_PAUSE_MILLIS = 250;
  private static final long LONGEST_PAUSE_MILLIS = 30_000;

  private final HttpClient client =
      HttpClient.newBuilder().connectTimeout(TIMEOUT).version(HttpClient.Version.HTTP_1_1).build();
  private final Destination destination;
  private final HttpRequest.Builder request;
  private final Consumer<String> trouble;

  /** Each header is {@code Name: value}. */
  public Courier(Destination destination, List<String> headers, Consumer<String> trouble) {
    this.destination = destination;
    this.trouble = trouble;
    request =
        HttpRequest.newBuilder(destination.address())
            .timeout(TIMEOUT)
            .header("Content-Type", "application/json");
    for (String header : headers) {
      try {
        request.setHeader(
            header.substring(0, header.indexOf(':')).strip(),
            header.substring(header.indexOf(':') + 1).strip());
      } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
        // The cause would repeat the header, which may be a secret.
        throw new InputException(
            "a header must be 'Name: value' on one line, and not one that HTTP itself sets");
      }
    }
  }

  public void deliver(JsonNode event) throws InterruptedException {
    Optional<JsonNode> body = destination.body(event);
    for (long pause = FIRST_PAUSE_MILLIS;
        body.isPresent();
        pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
      Optional<String> failure = post(body.get());
      if (failure.isEmpty()) {
        return;
      }
      if (failure.get().equals("HTTP 413")) {
        body = body.map(Courier::shortened);
      }
      trouble.accept(
          destination.address().getHost()
              + " did not take an alert ("
              + failure.get()
              + "); trying again in "
              + Wording.number(pause / 1000.0)
              + " s");
      Thread.sleep(pause);
    }
  }

  /** Without the only parts that can be long, so that one event cannot hold up all later ones. */
  private static JsonNode shortened(JsonNode body) {
    return body instanceof ObjectNode event
        ? event.deepCopy().remove(List.of("band", "segments"))
        : body;
  }

  private Optional<String> post(JsonNode body) throws InterruptedException {
    // The request's own timeout ends with the headers, so a body that never ends needs this one.
    Future<HttpResponse<Void>> response =
        client.sendAsync(
            request.POST(HttpRequest.BodyPublishers.ofString(Json.line(body))).build(),
            HttpResponse.BodyHandlers.discarding());
    try {
      int status = response.get(2 * TIMEOUT.toSeconds(), TimeUnit.SECONDS).statusCode();
      return status / 100 == 2 ? Optional.empty() : Optional.of("HTTP " + status);
    } catch (ExecutionException | TimeoutException e) {
      response.cancel(true);
      return Optional.of(requireNonNullElse(e.getCause(), e).getClass().getSimpleName());
    }
  }
}
