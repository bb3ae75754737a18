package dev.gaavi.event;

import java.util.List;

/**
 * A segment that was fixed first, and then departed from the null on later rows.
 *
 * @param departure the average of τ − f there; for a constant null, f is the average elsewhere
 * @param controlMean the control's mean there, in a contrast
 */
public record Confirmed(
    List<Condition> where, long count, Verdict.Estimate departure, double controlMean) {}
