package dev.gaavi.event;

/** A message about one experiment. */
public sealed interface Event permits Verdict, Warning {
  String experiment();

  /** {@code bound}, {@code rejection}, {@code resolved}, {@code settled} or {@code warning}. */
  String type();
}
