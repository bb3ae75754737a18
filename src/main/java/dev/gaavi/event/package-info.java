/** What the monitor tells the world. */
@NullMarked
package dev.gaavi.event;

import org.jspecify.annotations.NullMarked;
