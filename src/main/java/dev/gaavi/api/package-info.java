/** Public API: the monitor inside your own service or Flink job. */
@NullMarked
package dev.gaavi.api;

import org.jspecify.annotations.NullMarked;
