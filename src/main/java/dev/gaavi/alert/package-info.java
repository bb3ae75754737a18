/** Forwarding of rejections and warnings over HTTP. */
@NullMarked
package dev.gaavi.alert;

import org.jspecify.annotations.NullMarked;
