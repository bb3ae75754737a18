package dev.gaavi.serve;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** Whether what is shown can be trusted to be the present, and why not. */
record Freshness(State state, String sentence) {
  private static final Duration MOST_LAG = Duration.ofSeconds(30);
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss 'UTC'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  enum State {
    LIVE,
    LOADING,
    BEHIND,
    STALE,
    DISCONNECTED
  }

  /**
   * @param trouble what is wrong with Kafka, or empty
   * @param currentMillis everything written before then has been read; 0 until that first holds
   * @param newestMillis when the newest event was written, or 0
   */
  static Freshness of(
      String trouble, long currentMillis, long newestMillis, Duration staleAfter, long nowMillis) {
    String shown = " What is shown is stale: it dates from " + time(currentMillis) + ".";
    if (!trouble.isEmpty()) {
      return new Freshness(
          State.DISCONNECTED, trouble + (currentMillis > 0 ? shown : "") + " Trying again.");
    }
    if (currentMillis == 0) {
      return new Freshness(
          State.LOADING, "Still reading earlier events, so tests may be missing or out of date.");
    }
    if (nowMillis - currentMillis > MOST_LAG.toMillis()) {
      return new Freshness(State.BEHIND, "Reading has fallen behind the events topic." + shown);
    }
    if (newestMillis > 0 && nowMillis - newestMillis > staleAfter.toMillis()) {
      return new Freshness(
          State.STALE,
          "This may be stale: Kafka answers, but no event has come since "
              + time(newestMillis)
              + ". Check that the job runs and that rows arrive.");
    }
    return new Freshness(State.LIVE, "Live");
  }

  static String time(long millis) {
    return TIME.format(Instant.ofEpochMilli(millis));
  }
}
