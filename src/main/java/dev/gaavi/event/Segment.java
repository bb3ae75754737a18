package dev.gaavi.event;

/**
 * Rows where τ stands out. They are chosen after the fact, so they carry no guarantee.
 *
 * @param estimate τ among these rows
 * @param expected the null's f among these rows, or the overall τ for a constant null
 * @param elsewhere τ among all other rows
 */
public record Segment(
    Condition where, long count, double estimate, double expected, double elsewhere) {}
