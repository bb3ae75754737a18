package dev.gaavi.report;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The warnings of one experiment: the latest few, and always one of each kind for each test. */
public final class Warnings {
  private static final int KEPT = 20;

  private final Map<String, JsonNode> byId = new LinkedHashMap<>();

  public void add(JsonNode event) {
    byId.put(event.path("id").asText(), event);
    // One kind of warning that recurs must not push out the others.
    if (byId.size() > KEPT) {
      byId.values().stream()
          .filter(old -> old.path("code").equals(event.path("code")))
          .filter(old -> old.path("test").equals(event.path("test")))
          .findFirst()
          .filter(old -> !old.equals(event))
          .ifPresent(byId.values()::remove);
    }
  }

  public List<JsonNode> all() {
    return List.copyOf(byId.values());
  }

  /** Those about this test, or about the whole experiment. */
  public List<JsonNode> about(String test) {
    return byId.values().stream().filter(warning -> concerns(warning, test)).toList();
  }

  /** Whether {@link #about} would give any. */
  public boolean touch(String test) {
    return !byId.isEmpty() && byId.values().stream().anyMatch(warning -> concerns(warning, test));
  }

  private static boolean concerns(JsonNode warning, String test) {
    return !warning.hasNonNull("test") || warning.path("test").asText().equals(test);
  }
}
