/** Definitions, rows, events and state, to and from bytes. */
@NullMarked
package dev.gaavi.format;

import org.jspecify.annotations.NullMarked;
