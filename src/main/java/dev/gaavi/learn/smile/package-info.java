/** The only code that calls Smile, which is GPL-3.0. */
@NullMarked
package dev.gaavi.learn.smile;

import org.jspecify.annotations.NullMarked;
