/** Heap dumps to summaries, with Shark. */
@NullMarked
package dev.binderwatch.heap;

import org.jspecify.annotations.NullMarked;
