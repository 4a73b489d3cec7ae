/** The command line. */
@NullMarked
package dev.binderwatch.cli;

import org.jspecify.annotations.NullMarked;
