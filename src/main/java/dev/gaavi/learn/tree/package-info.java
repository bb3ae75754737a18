/** Regression trees that grow one row at a time. */
@NullMarked
package dev.gaavi.learn.tree;

import org.jspecify.annotations.NullMarked;
