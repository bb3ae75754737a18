/** The operator that caches monitors and feeds them. */
@NullMarked
package dev.gaavi.job.monitors;

import org.jspecify.annotations.NullMarked;
