package dev.gaavi.definition;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Says in plain words what a test assumes and finds. */
public final class Wording {
  private static final Pattern UNPRINTABLE =
      Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}\\p{Cs}&&[^\\u200c\\u200d]]");

  private Wording() {}

  /** A number to three significant digits, or to the unit. */
  public static String number(double value) {
    if (!Double.isFinite(value)) {
      return "?";
    }
    double size = Math.abs(value);
    if (size != 0 && (size < 1e-6 || size >= 1e15)) {
      return String.format(Locale.ROOT, "%.2e", value);
    }
    return size >= 1000
        ? count(Math.round(value))
        : BigDecimal.valueOf(value).round(new MathContext(3)).stripTrailingZeros().toPlainString();
  }

  public static String count(long value) {
    return String.format(Locale.ROOT, "%,d", value);
  }

  /** An enum's name as users write it. */
  public static String key(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  /** Text that cannot move a cursor, ring a bell or start a new line. */
  public static String printable(String text) {
    return UNPRINTABLE.matcher(text).replaceAll("\ufffd");
  }

  /** What τ is: "the mean of clicks", or "the difference in clicks (B minus A)". */
  public static String quantity(Subject subject) {
    Outcome outcome = subject.outcome();
    String condition =
        outcome.is() != null
            ? " is " + outcome.is().shown()
            : outcome.above() != null ? " is above " + Spelling.of(outcome.above()) : "";
    String measure =
        condition.isEmpty()
            ? "the mean of " + outcome.field()
            : "how often " + outcome.field() + condition;
    Arm arm = subject.arm();
    return arm == null
        ? measure
        : "the difference in "
            + measure
            + " ("
            + arm.field()
            + " "
            + arm.treatment().shown()
            + " minus "
            + arm.control().shown()
            + ")";
  }

  /** The null, as a clause. */
  public static String hypothesis(TestSpec test) {
    Subject subject = test.subject();
    List<String> context = subject.context().all();
    String listed =
        String.join(", ", context.subList(0, Math.min(context.size(), 6)))
            + (context.size() > 6 ? " and " + (context.size() - 6) + " more" : "");
    String scope =
        context.isEmpty()
            ? ""
            : (subject.stratified() ? " in every stratum of " : " whatever the ") + listed;
    return filter(subject) + quantity(subject) + " is " + claim(test.hypothesis(), true) + scope;
  }

  /** What a rejection shows, as a clause. */
  public static String finding(TestSpec test) {
    return filter(test.subject())
        + quantity(test.subject())
        + " is "
        + claim(test.hypothesis(), false);
  }

  private static String filter(Subject subject) {
    return subject.where().isEmpty()
        ? ""
        : subject.where().entrySet().stream()
            .map(entry -> entry.getKey() + " is " + entry.getValue().shown())
            .collect(joining(" and ", "where ", ", "));
  }

  private static String claim(Hypothesis hypothesis, boolean holds) {
    if (!(hypothesis instanceof Hypothesis.Comparison comparison)) {
      return holds ? "the same" : "not the same for everyone";
    }
    String f =
        comparison.f() instanceof Quantity.Fixed fixed
            ? Spelling.of(fixed.value())
            : hypothesis.field();
    String tolerance = Spelling.of(comparison.tolerance());
    return switch (comparison.relation()) {
      case AT_MOST -> (holds ? "at most " : "above ") + f;
      case AT_LEAST -> (holds ? "at least " : "below ") + f;
      case EQUALS ->
          comparison.tolerance() > 0
              ? (holds ? "within " + tolerance + " of " : "more than " + tolerance + " away from ")
                  + f
              : (holds ? "equal to " : "not equal to ") + f;
    };
  }
}
