/** The live page: the events topic, followed into bounded memory and served over HTTP. */
@NullMarked
package dev.gaavi.serve;

import org.jspecify.annotations.NullMarked;
