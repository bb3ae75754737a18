/** The Kafka source and sink, and what keeps every event on its way exactly once. */
@NullMarked
package dev.gaavi.job.delivery;

import org.jspecify.annotations.NullMarked;
