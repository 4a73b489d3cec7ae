/** Text for a terminal or a pipe. Whatever came from a device passes through {@code Printable} here. */
@NullMarked
package dev.binderwatch.terminal;

import org.jspecify.annotations.NullMarked;
