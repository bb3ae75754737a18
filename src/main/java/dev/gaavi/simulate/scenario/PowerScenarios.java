package dev.gaavi.simulate.scenario;

import dev.gaavi.stats.Numbers;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Scenarios with an effect to find. */
public final class PowerScenarios {
  static final String FIFTY_FIFTY = NullScenarios.arm("0.5") + ", equals: 0";

  /** The paper's four. */
  public static final List<Scenario> PAPER =
      List.of(
          around("null", 5, d -> 0),
          around("step", 50, d -> d.zeta() >= 0.5 ? 0.02 : -0.02),
          around("bump", 5, d -> 0.15 * inBump(d)),
          around("sine", 5, d -> 0.15 * StrictMath.sin(4 * Math.PI * d.zeta())));

  /** More shapes in the paper's setting. */
  public static final List<Scenario> FURTHER =
      List.of(
          around("centred-bump", 5, d -> 0.15 * (inBump(d) - 0.337)),
          around("shift", 5, d -> 0.01),
          around("pocket", 5, d -> d.x[0] > 0.7 && d.x[1] > 0.6 ? 0.08 : 0),
          around("xor", 5, d -> (d.x[0] > 0.5) == (d.x[1] > 0.5) ? 0.03 : -0.03),
          around("u-shape", 5, d -> 0.25 * (Numbers.square(d.x[0] - 0.5) - 1.0 / 12)));

  /** Shapes that each need one part of the default, and that its parts were chosen on. */
  public static final List<Scenario> PARTS =
      List.of(
          around(
              "two-ridges",
              5,
              d -> 0.25 * Math.abs(d.x[0] + d.x[1] - 1) - 0.25 * Math.abs(d.x[2] + d.x[3] - 1)),
          around("three-way", 5, d -> (d.x[0] > 0.5 ^ d.x[1] > 0.5 ^ d.x[2] > 0.5) ? 0.06 : -0.06),
          around("one-category", 5, d -> d.categories[0] == 3 ? 0.055 : -0.005).features(4, 12, 5),
          Synthetic.of("noisy-half", "equals: 0", d -> d.normal(0.03, d.x[0] > 0.5 ? 3 : 0.5))
              .limits(""),
          Synthetic.of(
                  "linear-baseline",
                  FIFTY_FIFTY,
                  d ->
                      d.normal(
                          6 * (d.x[0] + d.x[1] - d.x[2])
                              + d.assign(0.5) * (d.x[3] > 0.5 ? 0.25 : 0),
                          1))
              .limits(""),
          Synthetic.of(
                  "rough-baseline",
                  FIFTY_FIFTY,
                  d ->
                      d.normal(
                          4 * StrictMath.sin(5 * d.x[0])
                              + 12 * d.x[1] * d.x[2] * d.x[4]
                              + (d.x[5] > 0.7 ? 3 : 0)
                              + d.assign(0.5) * (d.x[3] > 0.5 ? 0.25 : 0),
                          1))
              .limits(""));

  /** Effects that begin after half a million rows. */
  public static final List<Scenario> LATE =
      List.of(
          around("late-shift", 5, d -> d.t > 500_000 ? 0.01 : 0),
          around("late-pocket", 5, d -> d.t > 500_000 && d.x[0] > 0.7 && d.x[1] > 0.6 ? 0.08 : 0),
          around("late-step", 50, d -> d.t <= 500_000 ? 0 : d.zeta() >= 0.5 ? 0.02 : -0.02));

  private PowerScenarios() {}

  /** Beta outcomes whose mean departs from a null of one half. */
  static Synthetic around(String name, double concentration, ToDoubleFunction<Draw> departure) {
    return Synthetic.of(
        name, "equals: 0.5", d -> d.beta(0.5 + departure.applyAsDouble(d), concentration));
  }

  private static double inBump(Draw draw) {
    return Math.abs(draw.zeta() - 0.5) <= 0.1 ? 1 : 0;
  }
}
