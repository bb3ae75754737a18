package dev.gaavi.monitor.intake;

import static java.util.Objects.requireNonNull;

import dev.gaavi.definition.Arm;
import dev.gaavi.definition.Assignment;
import dev.gaavi.definition.Outcome;
import dev.gaavi.definition.Quantity;
import dev.gaavi.definition.Spelling;
import dev.gaavi.definition.Subject;
import dev.gaavi.definition.ValueSet;
import dev.gaavi.event.Problem;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.learn.Layout;
import dev.gaavi.stats.Interval;
import dev.gaavi.stats.Numbers;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads a subject's fields from a row into an observation, or says why it cannot. */
public final class Intake {
  private static final double LEAST_PROPENSITY = 1e-12;

  private record Condition(Field field, ValueSet values) {}

  private final Subject subject;
  private final Observation observation;
  private final Condition[] conditions;
  private final Field outcome;
  private final Field[] numeric;
  private final Field[] categorical;
  private final @Nullable Field arm;
  private final @Nullable Field propensity;
  private final @Nullable Field unit;
  private final Map<String, List<Double>> edges;
  private boolean armKnown;

  public Intake(Subject subject, Row row) {
    this(
        subject,
        new Layout(subject.context().numeric().size(), subject.context().categorical().size()),
        row);
  }

  /** The layout may have room for one number more than the subject's features. */
  public Intake(Subject subject, Layout layout, Row row) {
    this.subject = subject;
    observation = new Observation(layout);
    conditions =
        subject.where().entrySet().stream()
            .map(entry -> new Condition(new Field(row, entry.getKey()), entry.getValue()))
            .toArray(Condition[]::new);
    outcome = new Field(row, subject.outcome().field());
    numeric =
        subject.context().numeric().stream()
            .map(name -> new Field(row, name))
            .toArray(Field[]::new);
    categorical =
        subject.context().categorical().stream()
            .map(name -> new Field(row, name))
            .toArray(Field[]::new);
    arm = subject.arm() == null ? null : new Field(row, subject.arm().field());
    unit = subject.unit() == null ? null : new Field(row, subject.unit().field());
    edges = subject.assignment() instanceof Assignment.Strata strata ? strata.edges() : Map.of();
    Quantity given =
        subject.assignment() instanceof Assignment.Known known ? known.propensity() : null;
    propensity = given instanceof Quantity.FromField from ? new Field(row, from.field()) : null;
    if (given instanceof Quantity.Fixed fixed) {
      observation.propensity = fixed.value();
    }
  }

  public Observation observation() {
    return observation;
  }

  /**
   * Whether the last read found one of the two arms, even if the row was then skipped or refused.
   */
  public boolean armKnown() {
    return armKnown;
  }

  /** Fills the observation, or returns false for a row that is not in the subject's scope. */
  public boolean read() throws UnusableRecord {
    armKnown = false;
    for (Condition condition : conditions) {
      if (!condition.values().contains(condition.field().label())) {
        if (arm != null) {
          noteArm(arm.label(), requireNonNull(subject.arm()));
        }
        return false;
      }
    }
    if (arm != null && !readArm(arm, requireNonNull(subject.arm()))) {
      return false;
    }
    readOutcome(subject.outcome());
    if (propensity != null) {
      observation.propensity = propensity.number(Problem.Reason.BAD_PROPENSITY);
      if (observation.propensity < LEAST_PROPENSITY
          || observation.propensity > 1 - LEAST_PROPENSITY) {
        throw new UnusableRecord(
            Problem.Reason.BAD_PROPENSITY,
            "the propensity '" + propensity.name() + "' is not strictly between 0 and 1");
      }
    }
    if (unit != null) {
      if (Spelling.missing(unit.label())) {
        throw unit.missing(Problem.Reason.MISSING_FIELD);
      }
      observation.unit = Spelling.hash(Spelling.identifier(unit.text()));
    }
    readFeatures();
    return true;
  }

  private void noteArm(String label, Arm arms) {
    observation.treated = arms.treatment().contains(label);
    armKnown = observation.treated || arms.control().contains(label);
  }

  private boolean readArm(Field field, Arm arms) throws UnusableRecord {
    String label = field.label();
    noteArm(label, arms);
    if (!armKnown && Spelling.missing(label)) {
      throw field.missing(Problem.Reason.MISSING_FIELD);
    }
    return armKnown;
  }

  private void readOutcome(Outcome spec) throws UnusableRecord {
    if (spec.is() != null) {
      String label = outcome.label();
      boolean matches = spec.is().contains(label);
      if (!matches && Spelling.missing(label) && !label.equals("none")) {
        throw outcome.missing(Problem.Reason.MISSING_OUTCOME);
      }
      observation.outcome = matches ? 1 : 0;
      return;
    }
    double value = outcome.number(Problem.Reason.MISSING_OUTCOME);
    if (spec.range() != null && !spec.range().contains(value)) {
      throw new UnusableRecord(
          Problem.Reason.OUT_OF_RANGE, "'" + outcome.name() + "' is outside its range");
    }
    Interval cap = spec.cap();
    observation.capped = cap != null && !cap.contains(value);
    observation.outcome =
        spec.above() != null
            ? (value > spec.above() ? 1 : 0)
            : cap != null ? Numbers.clamp(value, cap.lower(), cap.upper()) : value;
  }

  private void readFeatures() throws UnusableRecord {
    for (int j = 0; j < numeric.length; j++) {
      observation.numbers[j] = numeric[j].numberIfAny();
    }
    for (int j = 0; j < categorical.length; j++) {
      List<Double> cuts = edges.get(categorical[j].name());
      observation.written[j] =
          cuts == null ? categorical[j].text() : between(cuts, categorical[j].numberIfAny());
      observation.categories[j] = cuts == null ? categorical[j].label() : observation.written[j];
    }
  }

  private static String between(List<Double> cuts, double value) {
    if (Double.isNaN(value)) {
      return "";
    }
    int above = 0;
    while (above < cuts.size() && value >= cuts.get(above)) {
      above++;
    }
    if (above == 0) {
      return "under " + Spelling.of(cuts.get(0));
    }
    return Spelling.of(cuts.get(above - 1))
        + (above == cuts.size() ? " or more" : " to under " + Spelling.of(cuts.get(above)));
  }
}
