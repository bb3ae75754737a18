/** The schema registry's client, and the reading of values that need it. */
@NullMarked
package dev.gaavi.kafka.registry;

import org.jspecify.annotations.NullMarked;
