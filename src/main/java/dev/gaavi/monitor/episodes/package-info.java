/**
 * Detects departures that may begin and end at any time, with the e-detectors of Shin, Ramdas and
 * Rinaldo.
 */
@NullMarked
package dev.gaavi.monitor.episodes;

import org.jspecify.annotations.NullMarked;
