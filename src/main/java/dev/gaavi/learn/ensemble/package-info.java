/**
 * The default learner. Its experts see a target that is centred and scaled, and each predicts the
 * posterior mean of the patterns that it knows, given that one of them is real.
 */
@NullMarked
package dev.gaavi.learn.ensemble;

import org.jspecify.annotations.NullMarked;
