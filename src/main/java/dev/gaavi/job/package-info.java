/** The Flink job: Kafka in, monitors in keyed state, Kafka out. */
@NullMarked
package dev.gaavi.job;

import org.jspecify.annotations.NullMarked;
