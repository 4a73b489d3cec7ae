/** What a device said at one moment, as immutable values. Knows no text format and no I/O. */
@NullMarked
package dev.binderwatch.snapshot;

import org.jspecify.annotations.NullMarked;
