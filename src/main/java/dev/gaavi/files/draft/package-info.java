/** A first definitions file, guessed from a sample of data. */
@NullMarked
package dev.gaavi.files.draft;

import org.jspecify.annotations.NullMarked;
