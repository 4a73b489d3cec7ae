/** The questions that the API, the shell and the report ask of history. Each answer is a record whose JSON is public. */
@NullMarked
package dev.binderwatch.view;

import org.jspecify.annotations.NullMarked;
