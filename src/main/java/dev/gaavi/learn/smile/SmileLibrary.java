package dev.gaavi.learn.smile;

/** Smile is under the GPL, so a project that depends on gaavi gets it only by asking for it. */
public final class SmileLibrary {
  public static final String HOW_TO_ADD =
      "needs Smile, which is under the GPL and is not on the class path; add the dependency"
          + " com.github.haifengl:smile-core:3.1.1, excluding org.bytedeco:*, or choose another"
          + " learner";

  private SmileLibrary() {}

  public static boolean isPresent() {
    return SmileLibrary.class.getResource("/smile/regression/GradientTreeBoost.class") != null;
  }
}
