package dev.gaavi.monitor.findings;

import dev.gaavi.event.Verdict;
import java.util.List;

/**
 * What a test's confidence sequences say at one moment.
 *
 * @param departure the average of τ − f
 */
public record Estimates(
    Verdict.Estimate average, Verdict.Estimate departure, List<Verdict.Cell> band) {
  /** With no figure, for arms of which one has had no row. */
  public Estimates withheld() {
    return new Estimates(
        Verdict.Estimate.UNKNOWN,
        Verdict.Estimate.UNKNOWN,
        band.stream()
            .map(cell -> new Verdict.Cell(cell.value(), cell.count(), Verdict.Estimate.UNKNOWN))
            .toList());
  }
}
