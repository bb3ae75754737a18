package dev.gaavi.format;

import dev.gaavi.definition.Arm;
import dev.gaavi.definition.Assignment;
import dev.gaavi.definition.Outcome;
import dev.gaavi.definition.Quantity;
import dev.gaavi.definition.Subject;
import dev.gaavi.definition.ValueSet;
import dev.gaavi.definition.Wording;
import dev.gaavi.stats.Interval;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Reads what a test is about: its outcome, features, arm, unit and filter. */
final class SubjectReader {
  private static final int MOST_NUMERIC = 1000;
  private static final int MOST_CATEGORICAL = 100;
  private static final int MOST_STRATA = 20;
  private static final int MOST_EDGES = 100;
  private static final long UNITS = 1_000_000;
  private static final long MOST_UNITS = 20_000_000;

  private SubjectReader() {}

  static Subject read(Setting test) {
    Subject.Preset preset =
        test.find("preset")
            .map(value -> value.oneOf(List.of(Subject.Preset.values())))
            .orElse(Subject.Preset.DEFAULT);
    Arm arm = test.find("arm").map(SubjectReader::arm).orElse(null);
    Subject.Context features =
        test.find("features")
            .map(SubjectReader::features)
            .orElse(new Subject.Context(List.of(), List.of()));
    // Rows of one block differ in everything but their stratum, so nothing else can be a feature.
    Subject.Context context =
        test.find("arm")
            .flatMap(value -> value.find("strata"))
            .map(
                strata ->
                    new Subject.Context(
                        List.of(), strata.list().stream().map(SubjectReader::field).toList()))
            .orElse(features);
    Map<String, ValueSet> where = new TreeMap<>();
    test.find("where")
        .ifPresent(
            filter ->
                filter.entries().forEach((field, values) -> where.put(field, values(values))));
    var subject =
        new Subject(
            outcome(test.get("outcome")),
            context,
            arm,
            test.find("unit").map(SubjectReader::unit).orElse(null),
            where,
            LearningReader.read(test, preset, arm),
            preset,
            test.find("seed").map(seed -> seed.whole(Long.MIN_VALUE, Long.MAX_VALUE)).orElse(0L));
    Set<String> seen = new HashSet<>();
    for (String feature : context.all()) {
      if (afterTheFact(subject).contains(feature)) {
        throw test.error(
            "'"
                + feature
                + "' cannot be a feature or stratum, because it is the test's outcome or arm");
      }
      if (!seen.add(feature)) {
        throw test.error("'" + feature + "' is listed twice among the features or strata");
      }
    }
    return subject;
  }

  /** The fields that would give the answer away if a weight depended on them. */
  static List<String> afterTheFact(Subject subject) {
    return subject.arm() == null
        ? List.of(subject.outcome().field())
        : List.of(subject.outcome().field(), subject.arm().field());
  }

  private static String field(Setting setting) {
    return (setting.isMap() ? setting.get("field") : setting).text();
  }

  private static Subject.Context features(Setting features) {
    if (!features.isMap()) {
      throw features.mustBe("a map such as {numeric: [age], categorical: [country]}");
    }
    features.only(List.of("numeric", "categorical"));
    return new Subject.Context(
        names(features, "numeric", MOST_NUMERIC), names(features, "categorical", MOST_CATEGORICAL));
  }

  private static List<String> names(Setting features, String kind, int most) {
    List<String> names =
        features.find(kind).map(Setting::list).orElse(List.of()).stream()
            .map(Setting::text)
            .toList();
    if (names.size() > most) {
      throw features
          .get(kind)
          .error(
              Wording.count(names.size())
                  + " "
                  + kind
                  + " features are past the limit of "
                  + Wording.count(most));
    }
    return names;
  }

  private static Outcome outcome(Setting outcome) {
    if (!outcome.isMap()) {
      return new Outcome(outcome.text(), null, null, null, null);
    }
    outcome.only(List.of("field", "is", "above", "range", "cap"));
    var read =
        new Outcome(
            field(outcome),
            outcome.find("is").map(SubjectReader::values).orElse(null),
            outcome.find("above").map(Setting::number).orElse(null),
            outcome.find("range").map(SubjectReader::interval).orElse(null),
            outcome.find("cap").map(SubjectReader::interval).orElse(null));
    if (read.is() != null && read.above() != null) {
      throw outcome.error("an outcome takes 'is' or 'above', not both");
    }
    if (read.is() != null || read.above() != null) {
      // What is derived is 0 or 1, so limits that say as much are harmless.
      if (Stream.of(read.range(), read.cap())
          .anyMatch(limits -> limits != null && !limits.equals(new Interval(0, 1)))) {
        throw outcome.error(
            "an outcome with 'is' or 'above' is 0 or 1, and takes no other range or cap");
      }
      return new Outcome(read.field(), read.is(), read.above(), null, null);
    }
    Interval limits = read.limits();
    if (limits != null && limits.lower() >= limits.upper()) {
      throw outcome.error("'cap' must overlap 'range'");
    }
    return read;
  }

  private static Interval interval(Setting setting) {
    List<Setting> ends = setting.list();
    if (ends.size() != 2 || ends.get(0).number() >= ends.get(1).number()) {
      throw setting.mustBe("[lower, upper], with lower below upper");
    }
    return new Interval(ends.get(0).number(), ends.get(1).number());
  }

  private static ValueSet values(Setting setting) {
    if (setting.list().isEmpty()) {
      throw setting.mustBe("a value or a list of at least one");
    }
    return ValueSet.of(setting.list().stream().map(Setting::text).toList());
  }

  private static Subject.Unit unit(Setting unit) {
    long memory =
        unit.isMap()
            ? unit.only(List.of("field", "memory"))
                .find("memory")
                .map(value -> value.whole(1, MOST_UNITS))
                .orElse(UNITS)
            : UNITS;
    return new Subject.Unit(field(unit), (int) memory);
  }

  private static Arm arm(Setting arm) {
    arm.only(List.of("field", "control", "treatment", "propensity", "strata"));
    ValueSet control = values(arm.get("control"));
    ValueSet treatment = values(arm.get("treatment"));
    if (!Collections.disjoint(control.labels(), treatment.labels())) {
      throw arm.error(
          "'control' and 'treatment' share a value; letter case does not tell values apart");
    }
    if (arm.find("propensity").isPresent() == arm.find("strata").isPresent()) {
      throw arm.error(
          "an arm needs exactly one of 'propensity' (for randomised arms) and 'strata' (for groups"
              + " that nobody randomised)");
    }
    return new Arm(
        field(arm),
        control,
        treatment,
        arm.find("strata")
            .map(SubjectReader::strata)
            .orElseGet(() -> propensity(arm.get("propensity"))));
  }

  private static Assignment propensity(Setting propensity) {
    if (!propensity.isMap() && propensity.text().equalsIgnoreCase("estimate")) {
      return new Assignment.Estimated();
    }
    Quantity quantity = HypothesisReader.quantity(propensity);
    if (quantity instanceof Quantity.Fixed fixed
        && (fixed.value() < 1e-12 || fixed.value() > 1 - 1e-12)) {
      throw propensity.mustBe("strictly between 0 and 1");
    }
    return new Assignment.Known(quantity);
  }

  private static Assignment strata(Setting strata) {
    if (strata.list().size() > MOST_STRATA) {
      throw strata.error("strata are past the limit of " + MOST_STRATA + " fields");
    }
    Map<String, List<Double>> edges = new TreeMap<>();
    for (Setting stratum : strata.list()) {
      if (stratum.isMap() && stratum.only(List.of("field", "edges")).find("edges").isPresent()) {
        List<Double> cuts = stratum.get("edges").list().stream().map(Setting::number).toList();
        if (cuts.isEmpty()
            || cuts.size() > MOST_EDGES
            || !cuts.equals(cuts.stream().distinct().sorted().toList())) {
          throw stratum.get("edges").mustBe("1 to " + MOST_EDGES + " numbers in rising order");
        }
        edges.put(field(stratum), cuts);
      }
    }
    return new Assignment.Strata(edges);
  }
}
