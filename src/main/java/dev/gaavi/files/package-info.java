/** Data files as people save them, and their replay through monitors. */
@NullMarked
package dev.gaavi.files;

import org.jspecify.annotations.NullMarked;
