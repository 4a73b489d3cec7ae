/** How well the diagnosis tells leaks from healthy devices, on generated histories. */
@NullMarked
package dev.binderwatch.bench.diagnosis;

import org.jspecify.annotations.NullMarked;
