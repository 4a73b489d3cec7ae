/** The two ends of adb's wire, enough to put a lab device behind the real adb server or to do without one. */
@NullMarked
package dev.binderwatch.lab.wire;

import org.jspecify.annotations.NullMarked;
