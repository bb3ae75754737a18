/** Fits τ̂, v̂ and g on earlier rows, and gives each observation its score. */
@NullMarked
package dev.gaavi.monitor.forecast;

import org.jspecify.annotations.NullMarked;
