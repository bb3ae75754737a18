package dev.gaavi.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gaavi.definition.Wording;
import dev.gaavi.format.Json;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/** What events have said of one run of one test, in bounded memory. */
public final class History {
  private static final int MOST_POINTS = 240;

  private final List<double[]> points = new ArrayList<>();
  private JsonNode latest;
  private JsonNode located;
  private double spacing = 1;
  private long burnInEnd;

  History(JsonNode first) {
    latest = first;
    located = first;
  }

  /**
   * Whether the event cannot be from the same rows as the latest, since they disagree on a
   * rejection that both are past. A job that starts again without its state numbers its runs again.
   */
  boolean contradicts(JsonNode event) {
    return denies(event, latest) || denies(latest, event);
  }

  private static boolean denies(JsonNode event, JsonNode other) {
    long rejectedAt = other.path("rejected_at").asLong();
    return rejectedAt > 0
        && event.path("t").asLong() >= rejectedAt
        && event.path("rejected_at").asLong() != rejectedAt;
  }

  void add(JsonNode event) {
    long t = event.path("t").asLong();
    if (event.has("segments") && (!located.has("segments") || t >= located.path("t").asLong())) {
      located = event;
    }
    if (t < latest.path("t").asLong()) {
      return;
    }
    latest = event;
    if (burnInEnd == 0 && !event.path("status").asText().equals("burn_in")) {
      burnInEnd = t;
    }
    double last = points.isEmpty() ? 0 : points.get(points.size() - 1)[0];
    if (t > last * spacing || (t > last && t == event.path("rejected_at").asLong())) {
      points.add(point(event));
    }
    while (points.size() > MOST_POINTS) {
      thin();
    }
  }

  /** Time is drawn on a log scale, so points are kept at a constant ratio. */
  private void thin() {
    spacing = Math.max(1.005, spacing * Math.sqrt(spacing));
    double last = 0;
    for (Iterator<double[]> all = points.iterator(); all.hasNext(); ) {
      double t = all.next()[0];
      if (t > last * spacing || (long) t == latest.path("rejected_at").asLong()) {
        last = t;
      } else {
        all.remove();
      }
    }
  }

  private static double[] point(JsonNode event) {
    return Stream.of(
            "/t",
            "/lower_bound",
            "/p_value",
            "/average/estimate",
            "/average/lower",
            "/average/upper")
        .mapToDouble(path -> event.at(path).isNumber() ? event.at(path).asDouble() : Double.NaN)
        .toArray();
  }

  public JsonNode latest() {
    return latest;
  }

  /** The latest event with segments, if there is one, and otherwise the latest. */
  public JsonNode located() {
    return located.has("segments") ? located : latest;
  }

  public boolean rejected() {
    return latest.path("status").asText().equals("rejected");
  }

  /** The verdict in a few words, none of which says that the null is true. */
  public String verdict() {
    return switch (latest.path("status").asText()) {
          case "rejected" ->
              "Rejected at t = " + Wording.count(latest.path("rejected_at").asLong());
          case "monitoring" ->
              latest.hasNonNull("settled_at")
                  ? "Settled within " + Findings.number(latest.path("settle_within"))
                  : "Not rejected so far";
          default ->
              latest.at("/counts/accepted").asLong(1) == 0 ? "No row used" : "Too early to say";
        }
        + discovery()
        + (latest.path("doubts").isEmpty() ? "" : ", in doubt");
  }

  private String discovery() {
    if (latest.path("discovery").asBoolean()) {
      return ", a discovery";
    }
    return latest.has("discovery") && rejected() && Discoveries.isOfFamily(latest)
        ? ", not a discovery"
        : "";
  }

  /** Columns of t, L, p and the average with its limits; and where to shade and mark. */
  ObjectNode chart() {
    List<double[]> all = new ArrayList<>(points);
    double[] last = point(latest);
    if (last[0] > 0 && (all.isEmpty() || all.get(all.size() - 1)[0] < last[0])) {
      all.add(last);
    }
    ObjectNode chart =
        Json.object()
            .put("burnIn", burnInEnd > 0 ? burnInEnd : (long) last[0])
            .put("rejectedAt", latest.path("rejected_at").asLong())
            .put("alpha", latest.path("alpha").asDouble());
    ArrayNode columns = chart.putArray("columns");
    for (int column = 0; column < last.length; column++) {
      ArrayNode values = columns.addArray();
      for (double[] point : all) {
        if (Double.isFinite(point[column])) {
          values.add(
              new BigDecimal(point[column], new MathContext(column == 1 || column == 2 ? 4 : 12))
                  .doubleValue());
        } else {
          values.addNull();
        }
      }
    }
    return chart;
  }
}
