/** Reads topics of raw events, and keeps the event time of each partition. */
@NullMarked
package dev.gaavi.job.sources;

import org.jspecify.annotations.NullMarked;
