package dev.gaavi.alert;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;

/**
 * Follows which tests stand rejected. It goes by the status that every verdict repeats, so a
 * rejection or an end whose own event is missing shows in the test's next one.
 */
final class Rejections {
  /** Past this, the test that has been silent longest is forgotten, and may be announced again. */
  private static final int MOST = 100_000;

  /**
   * What a verdict changed.
   *
   * @param displaced an earlier rejection of its test no longer stands
   * @param raised it is the first to tell of its rejection
   */
  record Change(boolean displaced, boolean raised) {}

  private record Test(String experiment, String name) {}

  private record Rejection(int run, long at) {}

  private final Map<Test, Rejection> standing = new RecentMap<>(MOST);

  Change follow(JsonNode verdict) {
    var test = new Test(verdict.path("experiment").asText(), verdict.path("test").asText());
    Rejection before = standing.remove(test);
    if (!verdict.path("status").asText().equals("rejected")) {
      return new Change(before != null, false);
    }
    var rejection =
        new Rejection(verdict.path("run").asInt(), verdict.path("rejected_at").asLong());
    if (!verdict.path("final").asBoolean()) {
      standing.put(test, rejection);
    }
    boolean known = rejection.equals(before);
    return new Change(before != null && !known, !known);
  }
}
