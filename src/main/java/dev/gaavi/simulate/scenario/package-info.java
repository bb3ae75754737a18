/** The rows that studies run on: made by formulas, or drawn from files. */
@NullMarked
package dev.gaavi.simulate.scenario;

import org.jspecify.annotations.NullMarked;
