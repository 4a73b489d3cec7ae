/** Tells a leak from noise, garbage, warm-up and load in one series of numbers. Knows nothing about Android. */
@NullMarked
package dev.binderwatch.trend;

import org.jspecify.annotations.NullMarked;
