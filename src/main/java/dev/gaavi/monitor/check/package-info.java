/** Checks the data for what would void a guarantee, and counts rows by their fate. */
@NullMarked
package dev.gaavi.monitor.check;

import org.jspecify.annotations.NullMarked;
