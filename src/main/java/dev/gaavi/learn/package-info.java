/** Online regressors behind one predict-then-learn interface, and the encoding of their input. */
@NullMarked
package dev.gaavi.learn;

import org.jspecify.annotations.NullMarked;
