package dev.gaavi.kafka;

import java.io.Serializable;
import java.util.List;

/** The four topics' names. */
public record Topics(String observations, String events, String deadLetters, String definitions)
    implements Serializable {
  public static final Topics DEFAULT =
      new Topics("gaavi-observations", "gaavi-events", "gaavi-dead-letters", "gaavi-experiments");

  public List<String> all() {
    return List.of(observations, events, deadLetters, definitions);
  }
}
