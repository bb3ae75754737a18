package dev.gaavi.job.records;

/** An event, a dead letter or a joined row on its way to Kafka. */
public record Outgoing(String type, String experiment, String id, String json) {
  public static final String DEAD_LETTER = "dead_letter";
  public static final String ROW = "row";
}
