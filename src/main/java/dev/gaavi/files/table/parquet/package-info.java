/** Parquet, a page at a time. Apache's library decodes the pages, and needs no Hadoop for it. */
@NullMarked
package dev.gaavi.files.table.parquet;

import org.jspecify.annotations.NullMarked;
