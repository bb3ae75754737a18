/** Power and false-alarm studies, run on the product's own monitor. */
@NullMarked
package dev.gaavi.simulate;

import org.jspecify.annotations.NullMarked;
