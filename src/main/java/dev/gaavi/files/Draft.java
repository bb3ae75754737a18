package dev.gaavi.files;

import static java.util.stream.Collectors.joining;

import dev.gaavi.definition.Experiment;
import dev.gaavi.definition.InputException;
import dev.gaavi.definition.Wording;
import dev.gaavi.format.Setting;
import dev.gaavi.stats.Numbers;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * A first definitions file for some data. It guesses from names and values, and marks each guess.
 */
public final class Draft {
  private static final int SAMPLE = 20_000;
  private static final int MOST_COLUMNS = 2000;
  private static final String OUTCOMES =
      "y|outcome|target|label|convert.*|conversion|click.*|visit|visited|purchased?|revenue|spend|default.*|churn.*|approved|decision|success|recid|result";

  private final Map<String, Column> columns = new LinkedHashMap<>();
  private final List<Column> unused = new ArrayList<>();
  private final List<String> lines = new ArrayList<>();
  private int rows;

  private Draft() {}

  public static String of(DataFile file) throws IOException {
    var draft = new Draft();
    for (; draft.rows < SAMPLE && file.next(); draft.rows++) {
      file.values()
          .forEach(
              (name, value) -> {
                if ((draft.columns.size() < MOST_COLUMNS
                        && name.length() <= Experiment.LONGEST_NAME)
                    || draft.columns.containsKey(name)) {
                  draft.columns.computeIfAbsent(name, Column::new).add(value);
                }
              });
    }
    draft.columns.values().stream()
        .filter(column -> column.distinct() > 0)
        .forEach(draft.unused::add);
    return draft.write(file.lines().name());
  }

  private Optional<Column> take(Predicate<Column> wanted) {
    Optional<Column> found = unused.stream().filter(wanted).findFirst();
    found.ifPresent(unused::remove);
    return found;
  }

  private String write(String file) {
    Optional<Column> experiment = take(column -> column.name.equals("experiment"));
    Optional<Column> unit =
        take(
            column ->
                column.named("id|uuid|user|customer|visitor")
                    && column.named("id|uuid")
                    && column.distinct() > rows / 40);
    Optional<Column> arm =
        take(
            column ->
                column.distinct() >= 2
                    && column.distinct() <= 6
                    && (column.named("variant|variation|arm|treatment|treated|group|bucket|segment")
                        || column.name.equalsIgnoreCase("a")));
    Column outcome =
        take(column -> column.named(OUTCOMES) && (column.numeric() || column.distinct() == 2))
            .or(() -> take(Column::binary))
            .or(() -> take(Column::numeric))
            .orElseThrow(
                () ->
                    new InputException(
                        file
                            + " has no field of numbers or of true and false that could be the"
                            + " outcome"));
    Optional<Column> propensity =
        arm.flatMap(ignored -> take(column -> column.named("propensity") && column.withinUnit()));
    Optional<Column> forecast =
        arm.isPresent()
            ? Optional.empty()
            : take(
                column ->
                    column.named("score|prob.*|pred.*|forecast|risk")
                        && column.numeric()
                        && !column.binary()
                        && column.withinUnit() == outcome.withinUnit());
    lines.add(
        "# Drafted by gaavi init from "
            + Wording.count(rows)
            + " rows of "
            + Wording.printable(file)
            + ".");
    lines.add("# Everything marked DECIDE is a guess. Settle it before you look at any result.");
    lines.add("experiments:");
    experiment.ifPresent(
        ignored ->
            lines.add("  # Rows name their experiment, and \"*\" tests each of them on its own."));
    lines.add("  - id: " + (experiment.isPresent() ? "\"*\"" : "my-experiment"));
    lines.add(
        "    # DECIDE: rows must be independent. Name the field of a person or request, and each"
            + " counts once.");
    lines.add(unit.map(column -> "    unit: " + yaml(column.name)).orElse("    # unit: user_id"));
    features();
    arm.ifPresentOrElse(
        column -> arm(column, propensity),
        () -> {
          lines.add(
              "    # DECIDE: no arm was found. To compare two groups, name them, and test equals:"
                  + " 0.");
          lines.add("    # arm: {field: variant, control: A, treatment: B, propensity: 0.5}");
        });
    test(outcome, arm.isPresent(), forecast);
    return String.join("\n", lines);
  }

  private void features() {
    List<Column> usable =
        unused.stream()
            .filter(
                column ->
                    !column.named(OUTCOMES + "|id|date|time|timestamp|ts|weight|sw")
                        && column.distinct() > 1
                        && (column.numeric() || !column.unique()))
            .toList();
    List<Column> numeric = usable.stream().filter(Column::numeric).limit(1000).toList();
    List<Column> categorical =
        usable.stream().filter(column -> !column.numeric()).limit(100).toList();
    lines.add(
        "    # DECIDE, above all: every feature must be fixed BEFORE the treatment and the"
            + " outcome.");
    lines.add(
        "    # One that either of them can change raises false alarms. Delete any that you doubt.");
    lines.add("    features:");
    lines.add("      numeric: " + list(numeric));
    lines.add("      categorical: " + list(categorical));
    unused.removeAll(numeric);
    unused.removeAll(categorical);
    if (!unused.isEmpty()) {
      lines.add("      # Left out as ids, times, constants or other outcomes: " + list(unused));
    }
  }

  private void arm(Column arm, Optional<Column> propensity) {
    List<String> values = new ArrayList<>(arm.values());
    String control =
        values.stream()
            .filter(
                value -> value.matches("(?i)(control|ctrl|holdout|baseline|placebo|old|no)\\b.*"))
            .findFirst()
            .orElse(values.get(0));
    values.remove(control);
    String treatment = values.get(0);
    double share = (double) arm.count(treatment) / (arm.count(treatment) + arm.count(control));
    lines.add("    arm:");
    lines.add("      field: " + yaml(arm.name));
    lines.add(
        "      # DECIDE: which is which. The values are "
            + arm.values().stream().map(Draft::yaml).collect(joining(", "))
            + ".");
    lines.add("      control: " + yaml(control));
    lines.add("      treatment: " + yaml(treatment));
    lines.add(
        "      # DECIDE: the chance of treatment by design. In this sample its share is "
            + Wording.number(share)
            + ".");
    lines.add(
        "      # If nobody randomised the groups, replace it with strata: [the fields to compare"
            + " within].");
    lines.add(
        "      propensity: "
            + propensity
                .map(column -> "{field: " + yaml(column.name) + "}")
                .orElse(
                    Wording.number(
                        Math.abs(share - 0.5) < 0.03
                            ? 0.5
                            : Numbers.clamp(Math.rint(share * 100) / 100, 0.01, 0.99))));
  }

  private void test(Column outcome, boolean arms, Optional<Column> forecast) {
    lines.add("    tests:");
    lines.add(
        "      - name: "
            + (arms ? "any-effect" : forecast.isPresent() ? "calibrated" : "same-for-all"));
    lines.add(
        "        # DECIDE: the outcome. Give an amount such as revenue a cap: {field: revenue, cap:"
            + " [0, 500]}.");
    lines.add(
        "        # Rare, very large values raise false alarms; with a cap, guarantee: exact rules"
            + " that out.");
    lines.add(
        "        outcome: "
            + (outcome.numeric()
                ? yaml(outcome.name)
                : "{field: "
                    + yaml(outcome.name)
                    + ", is: "
                    + yaml(outcome.values().get(0))
                    + "}"));
    lines.add(
        "        # DECIDE: the null. Others are equals with a tolerance, at_most, at_least and"
            + " constant.");
    boolean featureless = lines.containsAll(List.of("      numeric: []", "      categorical: []"));
    lines.add(
        "        "
            + forecast
                .map(column -> "equals: {field: " + yaml(column.name) + "}")
                .orElse(arms || featureless ? "equals: 0" : "constant: true"));
  }

  private static String list(List<Column> columns) {
    return columns.stream().map(column -> yaml(column.name)).collect(joining(", ", "[", "]"));
  }

  private static String yaml(String text) {
    return text.matches("\\w[\\w.-]*") && !text.equalsIgnoreCase("null")
        ? text
        : Setting.quoted(text);
  }
}
