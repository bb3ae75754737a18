/** Replays files through monitors, on all cores. */
@NullMarked
package dev.gaavi.files.audit;

import org.jspecify.annotations.NullMarked;
