/** The monitor: a row in, events out, and no I/O. The job, audit and simulate all run this code. */
@NullMarked
package dev.gaavi.monitor;

import org.jspecify.annotations.NullMarked;
