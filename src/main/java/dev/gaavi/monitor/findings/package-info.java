/** Says where a null fails and by how much, in figures and in words. */
@NullMarked
package dev.gaavi.monitor.findings;

import org.jspecify.annotations.NullMarked;
