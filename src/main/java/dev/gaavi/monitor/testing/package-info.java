/** Weights the scores and weighs the evidence against one null. */
@NullMarked
package dev.gaavi.monitor.testing;

import org.jspecify.annotations.NullMarked;
