/** The definitions in force while the job runs. */
@NullMarked
package dev.gaavi.job.definitions;

import org.jspecify.annotations.NullMarked;
