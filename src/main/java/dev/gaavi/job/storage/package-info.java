/** Flink's keyed state, and how much of it and of the heap a subtask may use. */
@NullMarked
package dev.gaavi.job.storage;

import org.jspecify.annotations.NullMarked;
