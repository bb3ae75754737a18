/** Files whose columns have types: Avro here, and Parquet below. */
@NullMarked
package dev.gaavi.files.table;

import org.jspecify.annotations.NullMarked;
