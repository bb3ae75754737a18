/** The config file, and plain Kafka clients built from it. Nothing here knows Flink. */
@NullMarked
package dev.gaavi.kafka;

import org.jspecify.annotations.NullMarked;
