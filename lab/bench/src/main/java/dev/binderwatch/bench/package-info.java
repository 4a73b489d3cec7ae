/** The benchmarks and the fuzz target. lab/bench/run starts them from the root of the checkout. */
@NullMarked
package dev.binderwatch.bench;

import org.jspecify.annotations.NullMarked;
