/** The interactive shell. It knows a daemon only through the JSON API. */
@NullMarked
package dev.binderwatch.shell;

import org.jspecify.annotations.NullMarked;
