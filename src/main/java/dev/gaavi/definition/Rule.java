package dev.gaavi.definition;

import org.jspecify.annotations.Nullable;

/**
 * How rows are weighted and when the test rejects.
 *
 * @param varianceFloor l in the outcome's units, or null to follow the data's scale
 * @param floorScale the scale of ε_t in the outcome's units, or null to follow the data's scale
 */
public record Rule(
    double alpha,
    Guarantee guarantee,
    double rho,
    long burnIn,
    @Nullable Double varianceFloor,
    @Nullable Double floorScale,
    double floorDecay) {}
