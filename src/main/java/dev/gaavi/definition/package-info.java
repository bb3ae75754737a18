/** What users define, as validated and immutable records. */
@NullMarked
package dev.gaavi.definition;

import org.jspecify.annotations.NullMarked;
