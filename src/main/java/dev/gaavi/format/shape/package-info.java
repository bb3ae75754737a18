/** A short cut for records that differ from an earlier one only in their values. */
@NullMarked
package dev.gaavi.format.shape;

import org.jspecify.annotations.NullMarked;
