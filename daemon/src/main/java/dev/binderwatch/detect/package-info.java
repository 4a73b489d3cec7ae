/** Snapshots to findings. {@link dev.binderwatch.detect.Diagnosis} is the way in. Nothing here does I/O. */
@NullMarked
package dev.binderwatch.detect;

import org.jspecify.annotations.NullMarked;
