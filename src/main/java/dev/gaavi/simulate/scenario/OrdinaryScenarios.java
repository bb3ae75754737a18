package dev.gaavi.simulate.scenario;

import java.util.List;

/**
 * Everyday experiments: one relative lift for everyone, and features that say little. Horizons are
 * many times the rows that the plain test needs, so that nearly every run rejects.
 */
public final class OrdinaryScenarios {
  private static final int EVEN = 50;
  private static final int TENTH = 10;

  /** An outcome, from the factor by which a row's features and arm multiply its mean. */
  private interface Shape {
    void draw(Draw draw, double factor);
  }

  public static final List<Scenario> ONE_LIFT =
      List.of(
          conversion(30, EVEN, 0.11).lasting(80_000),
          conversion(20, EVEN, 0.018).lasting(4_000_000),
          conversion(10, EVEN, 0.16).lasting(150_000),
          conversion(10, TENTH, -0.15).lasting(400_000),
          conversion(3, EVEN, 0.17).lasting(500_000),
          conversion(3, TENTH, 0.43).lasting(300_000),
          conversion(1, EVEN, 0.35).lasting(400_000),
          conversion(1, TENTH, 0.35).lasting(1_200_000),
          unbounded("more-buyers", EVEN, 0.3, (d, factor) -> d.amount(0.05 * factor, 1, 1))
              .lasting(300_000),
          unbounded("more-buyers", TENTH, 0.25, (d, factor) -> d.amount(0.1 * factor, 1, 1))
              .lasting(600_000),
          unbounded("larger-orders", EVEN, 0.4, (d, factor) -> d.amount(0.05, factor, 1.5))
              .lasting(800_000),
          unbounded("duration", EVEN, -0.07, (d, factor) -> d.amount(1, factor, 1))
              .lasting(150_000),
          unbounded("duration", TENTH, 0.1, (d, factor) -> d.amount(1, factor, 1))
              .lasting(250_000));

  /** One departure from the ordinary each, which would distort the others' overall ratio. */
  public static final List<Scenario> WITH_A_TWIST =
      List.of(
          // Both x1's part and the noise have variance 1.
          Synthetic.of(
                  "half-explained",
                  PowerScenarios.FIFTY_FIFTY,
                  d -> d.normal(Math.sqrt(12) * d.x[0] + 0.055 * d.assign(0.5), 1))
              .features(3, 5)
              .limits("")
              .lasting(300_000),
          lifted(
                  "one-huge-order",
                  EVEN,
                  0.5,
                  (d, factor) -> {
                    if (d.t == 500) {
                      d.amount(1, 1000, 0);
                    } else {
                      d.amount(0.1 * factor, 1, 1);
                    }
                  })
              .limits("")
              .lasting(600_000));

  private OrdinaryScenarios() {}

  private static String split(int treated) {
    return "-" + (100 - treated) + "-" + treated;
  }

  private static Synthetic conversion(int percent, int treated, double lift) {
    return lifted(
        "conversion-" + percent + "pct" + split(treated),
        treated,
        lift,
        (d, factor) -> d.rate(percent / 100.0 * factor));
  }

  private static Synthetic unbounded(String name, int treated, double lift, Shape shape) {
    return lifted(name + split(treated), treated, lift, shape).limits("");
  }

  /** {@code treated} is in percent. */
  private static Synthetic lifted(String name, int treated, double lift, Shape shape) {
    double propensity = treated / 100.0;
    return Synthetic.of(
            name,
            NullScenarios.arm(String.valueOf(propensity)) + ", equals: 0",
            d -> {
              double baseline = 1 + 0.2 * (d.x[0] - 0.5) + 0.03 * (d.categories[0] - 2);
              shape.draw(d, baseline * (1 + lift * d.assign(propensity)));
            })
        .features(3, 5);
  }
}
