/** Confluent's framing of Kafka values, and what its formats share. */
@NullMarked
package dev.gaavi.format.framing;

import org.jspecify.annotations.NullMarked;
