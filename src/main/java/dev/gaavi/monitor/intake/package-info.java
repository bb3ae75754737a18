/** Takes rows in: reads their fields, counts each unit once, and matches rows within strata. */
@NullMarked
package dev.gaavi.monitor.intake;

import org.jspecify.annotations.NullMarked;
