/** Events gathered by test, and drawn as one HTML file. */
@NullMarked
package dev.gaavi.report;

import org.jspecify.annotations.NullMarked;
