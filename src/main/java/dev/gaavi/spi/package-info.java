/** Public API: how to add a learner. */
@NullMarked
package dev.gaavi.spi;

import org.jspecify.annotations.NullMarked;
