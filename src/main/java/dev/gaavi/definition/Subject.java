package dev.gaavi.definition;

import dev.gaavi.stats.MeanSequence;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The function τ under test, and how it is learned. Tests with equal subjects share their
 * regressors.
 *
 * @param relative whether its nulls are shares of the control's mean
 */
public record Subject(
    Outcome outcome,
    Context context,
    @Nullable Arm arm,
    @Nullable Unit unit,
    Map<String, ValueSet> where,
    Learning learning,
    Preset preset,
    long seed,
    boolean relative,
    @Nullable Join join) {
  /** The features X. Under strata, these are the strata's fields. */
  public record Context(List<String> numeric, List<String> categorical) {
    public List<String> all() {
      return Stream.concat(numeric.stream(), categorical.stream()).toList();
    }
  }

  /** The field that identifies a unit, and how many of the latest units are remembered. */
  public record Unit(String field, int memory) {}

  /** The family of settings. */
  public enum Preset {
    DEFAULT,
    PAPER
  }

  public @Nullable Assignment assignment() {
    return arm == null ? null : arm.assignment();
  }

  /** Whether gaavi both fits the regressors and chooses how far to trust them. */
  public boolean adaptive() {
    return preset == Preset.DEFAULT && learning instanceof Learning.Fitted;
  }

  /** Whether it has the default preset's own regressors, which are cheap to fit again. */
  public boolean usesEnsembles() {
    return preset == Preset.DEFAULT
        && learning instanceof Learning.Fitted fitted
        && Stream.of(fitted.mean(), fitted.variance(), fitted.baseline())
            .allMatch(LearnerSpec::isEnsemble);
  }

  /** Whether the outcome is a joined label, which may never come. */
  public boolean awaitsLabel() {
    return join != null
        && outcome.missing() == null
        && join.field(outcome.field()).filter(Join.Field::mayBeMissing).isPresent();
  }

  /** Whether τ is one ratio of totals, with no arms. */
  public boolean ratio() {
    return outcome.per() != null && arm == null;
  }

  /**
   * Whether f is multiplied by something that the row brings: a denominator, or the control's
   * score.
   */
  public boolean scaled() {
    return relative || ratio();
  }

  public boolean stratified() {
    return assignment() instanceof Assignment.Strata;
  }

  /** The name of a propensity that is given row by row. */
  public @Nullable String propensityField() {
    return assignment() instanceof Assignment.Known known ? known.varying() : null;
  }

  /** How confidence sequences on this subject's scores allow for what has not been seen. */
  public MeanSequence.Allowance allowance() {
    if (preset == Preset.PAPER) {
      return MeanSequence.Allowance.EXTREMES;
    }

    return propensityField() != null || assignment() instanceof Assignment.Estimated
        ? MeanSequence.Allowance.RARE_ARMS
        : MeanSequence.Allowance.SKEWNESS;
  }

  /** Whether rows have a propensity, and so a doubly robust score. */
  public boolean weighted() {
    return arm != null && !stratified();
  }
}
