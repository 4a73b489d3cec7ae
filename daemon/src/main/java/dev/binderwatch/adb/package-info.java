/** The adb server, through ddmlib. No other package knows ddmlib. */
@NullMarked
package dev.binderwatch.adb;

import org.jspecify.annotations.NullMarked;
