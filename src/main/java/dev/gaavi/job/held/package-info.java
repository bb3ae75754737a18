/** Records that wait for their definition or for their turn. */
@NullMarked
package dev.gaavi.job.held;

import org.jspecify.annotations.NullMarked;
