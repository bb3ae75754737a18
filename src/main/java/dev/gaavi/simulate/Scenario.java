package dev.gaavi.simulate;

import dev.gaavi.format.Setting;
import dev.gaavi.monitor.intake.Row;
import java.util.Optional;

/** A source of rows, with the test to run on them. */
public sealed interface Scenario permits Synthetic, Resampled {
  /** Fills a row with the stream's next observation. */
  interface RowStream {
    void next();
  }

  String name();

  /** The test's keys, as in a definitions file. */
  Setting test();

  /**
   * The keys that make the outcome bounded, for the exact guarantee; empty where there are none.
   */
  Optional<Setting> bounded();

  /** The same seed gives the same observations, whichever of their fields the row reads. */
  RowStream stream(Row row, long seed);

  /** τ, if it is known and depends on nothing but the band's field. NaN where it is not. */
  default double truth(String bandValue) {
    return Double.NaN;
  }
}
