/**
 * The formulas, on numbers alone. {@code StrictMath} is used throughout, so that results are the
 * same on every processor.
 */
@NullMarked
package dev.gaavi.stats;

import org.jspecify.annotations.NullMarked;
