/**
 * Turns raw events into rows. The job, {@code audit} and {@code join} all run this code: an {@link
 * dev.gaavi.join.EventReader} says what each event means, and a {@link dev.gaavi.join.UnitState}
 * takes one unit's events in order of time.
 */
@NullMarked
package dev.gaavi.join;

import org.jspecify.annotations.NullMarked;
