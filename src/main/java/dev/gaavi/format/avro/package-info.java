/** Avro's data, from files and from topics. */
@NullMarked
package dev.gaavi.format.avro;

import org.jspecify.annotations.NullMarked;
