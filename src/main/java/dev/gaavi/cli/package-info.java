/** One class for each command. */
@NullMarked
package dev.gaavi.cli;

import org.jspecify.annotations.NullMarked;
