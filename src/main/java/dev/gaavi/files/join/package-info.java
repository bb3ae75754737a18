/** The join on files: they are sorted by unit on disk, and their rows by time. */
@NullMarked
package dev.gaavi.files.join;

import org.jspecify.annotations.NullMarked;
