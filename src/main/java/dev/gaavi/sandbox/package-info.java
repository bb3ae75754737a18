/** A real Kafka broker and a real Flink inside this process, on 127.0.0.1. */
@NullMarked
package dev.gaavi.sandbox;

import org.jspecify.annotations.NullMarked;
