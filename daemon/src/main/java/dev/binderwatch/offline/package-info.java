/** Saved files to findings: the work of {@code analyze}. */
@NullMarked
package dev.binderwatch.offline;

import org.jspecify.annotations.NullMarked;
