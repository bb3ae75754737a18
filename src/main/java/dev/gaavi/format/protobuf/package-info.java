/** Protobuf's schemas and values, from topics. */
@NullMarked
package dev.gaavi.format.protobuf;

import org.jspecify.annotations.NullMarked;
