/** Joins the sources' raw events into rows, and writes those to the observations topic. */
@NullMarked
package dev.gaavi.job.join;

import org.jspecify.annotations.NullMarked;
