package dev.gaavi.job.records;

/** An event or a dead letter on its way to Kafka. */
public record Outgoing(String type, String experiment, String id, String json) {
  public static final String DEAD_LETTER = "dead_letter";
}
