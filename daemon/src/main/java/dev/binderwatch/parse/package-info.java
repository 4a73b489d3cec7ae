/** Device text to snapshots. {@link dev.binderwatch.parse.Dumps} is the one way in, for live samples and saved files. */
@NullMarked
package dev.binderwatch.parse;

import org.jspecify.annotations.NullMarked;
