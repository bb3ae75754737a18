package dev.gaavi.event;

/**
 * Rows by fate. The first four add up to the rows seen.
 *
 * @param capped accepted rows whose outcome was clamped
 * @param unmatched accepted rows that wait in their stratum for the other group
 * @param bothArms repeats in another arm than the unit's first row
 */
public record Counts(
    long accepted,
    long duplicate,
    long skipped,
    long invalid,
    long capped,
    long unmatched,
    long bothArms) {}
