package dev.gaavi.report;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gaavi.definition.Wording;
import dev.gaavi.format.Json;
import dev.gaavi.stats.Interval;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** One test as the template shows it. */
final class TestView {
  private TestView() {}

  static Map<String, Object> of(History history, List<JsonNode> warnings, int index) {
    JsonNode event = history.latest();
    Map<String, Object> view = new HashMap<>();
    for (String field :
        List.of(
            "experiment",
            "test",
            "status",
            "guarantee",
            "hypothesis",
            "band_by",
            "interval_guarantee")) {
      view.put(field, text(event.path(field)));
    }
    view.put("index", index);
    view.put("run", event.path("run").asInt(1) > 1 ? ", run " + event.path("run").asInt() : "");
    view.put("verdict", history.verdict());
    view.put(
        "message",
        StringUtils.capitalize(
            text(history.located().path("message"))
                .replaceFirst("^" + Pattern.quote(text(event.path("experiment")) + ": "), "")));
    view.put("alpha", Findings.number(event.path("alpha")));
    view.put("p", Findings.number(event.path("p_value")));
    view.put("t", Wording.count(event.path("t").asLong()));
    view.put("average", Findings.estimate(event.path("average")));
    view.put("promise", promise(event));
    view.put("constants", constants(event));
    view.put("counts", counts(event.path("counts")));
    view.put("chart", event.path("t").asLong() > 0 ? Json.line(history.chart()) : "");
    view.put("warnings", warnings.stream().map(TestView::warning).toList());
    view.put(
        "warned",
        warnings.isEmpty()
            ? ""
            : warnings.stream()
                .map(warning -> text(warning.path("code")))
                .distinct()
                .collect(joining(", ")));
    view.put(
        "segments",
        table(
            history.located().path("segments"),
            segment ->
                Map.of(
                    "rows",
                    condition(segment),
                    "count",
                    Wording.count(segment.path("count").asLong()),
                    "estimate",
                    Findings.number(segment.path("estimate")),
                    "expected",
                    Findings.number(segment.path("expected")))));
    view.put(
        "confirmed",
        table(
            event.path("confirmed"),
            claim ->
                Map.of(
                    "rows",
                        claim
                            .path("where")
                            .valueStream()
                            .map(TestView::condition)
                            .collect(joining(" and ")),
                    "count", Wording.count(claim.path("count").asLong()),
                    "estimate", Findings.estimate(claim))));
    view.put(
        "families",
        event.has("arm") && !event.has("treatment")
            ? List.of(GroupTable.of(List.of(history)))
            : List.of());
    String dropped = Findings.dropped(event.path("counts"));
    view.put("dropped", dropped.equals("0") ? "" : dropped);
    view.put(
        "band",
        table(
            event.path("band"),
            cell ->
                Map.of(
                    "value",
                    value(cell),
                    "count",
                    Wording.count(cell.path("count").asLong()),
                    "estimate",
                    Findings.estimate(cell))));
    return view;
  }

  static Map<String, String> warning(JsonNode warning) {
    return Map.of("code", text(warning.path("code")), "text", text(warning.path("message")));
  }

  private static String text(JsonNode value) {
    return Wording.printable(value.asText(""));
  }

  private static String condition(JsonNode item) {
    return text(item.path("feature"))
        + " is "
        + (item.has("range")
            ? Wording.range(
                new Interval(item.at("/range/0").asDouble(), item.at("/range/1").asDouble()))
            : value(item));
  }

  private static String value(JsonNode item) {
    return item.hasNonNull("value") ? text(item.path("value")) : "missing";
  }

  /** A list that holds the table if it has any lines, which is how the template asks. */
  private static List<Map<String, Object>> table(
      JsonNode items, Function<JsonNode, Map<String, String>> line) {
    return items.isEmpty()
        ? List.of()
        : List.of(Map.of("lines", items.valueStream().map(line).toList()));
  }

  private static String promise(JsonNode event) {
    String chance =
        "If the null is true, the chance that this test ever rejects is at most "
            + Wording.number(100 * event.path("alpha").asDouble())
            + "%, however often anyone looks";
    return chance
        + switch (event.path("guarantee").asText()) {
          case "exact" -> ".";
          case "asymptotic" -> ", as far as the normal approximation holds after the burn-in.";
          default -> ", but only if the estimated propensity is right. It can be far higher.";
        };
  }

  private static String constants(JsonNode event) {
    JsonNode constants = event.path("constants");
    if (constants.isMissingNode()) {
      return "";
    }
    return constants.isNull()
        ? "none"
        : constants.hasNonNull("lower")
            ? Findings.number(constants.path("lower"))
                + " to "
                + Findings.number(constants.path("upper"))
            : "all, so far";
  }

  private static String counts(JsonNode counts) {
    BinaryOperator<String> part =
        (field, word) -> Wording.count(counts.path(field).asLong()) + " " + word;
    Stream<String> always =
        Stream.of(
            part.apply("accepted", "used"),
            part.apply("duplicate", "repeated"),
            part.apply("skipped", "skipped"),
            part.apply("invalid", "invalid"));
    Stream<String> ifAny =
        Stream.of(
                part.apply("capped", "capped"),
                part.apply("unmatched", "still unmatched"),
                part.apply("uncompared", "in blocks with one group"),
                part.apply("unlabelled", "skipped for lack of a label"),
                part.apply("both_arms", "seen in both arms"))
            .filter(text -> !text.startsWith("0 "));
    return Stream.concat(always, ifAny).collect(joining(", "));
  }
}
