/** The primitives that saved state is made of. */
@NullMarked
package dev.gaavi.state;

import org.jspecify.annotations.NullMarked;
