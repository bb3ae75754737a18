/** What travels between the operators. */
@NullMarked
package dev.gaavi.job.records;

import org.jspecify.annotations.NullMarked;
