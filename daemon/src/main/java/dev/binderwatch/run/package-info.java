/** The daemon: it puts the other packages together, with a thread for each device. */
@NullMarked
package dev.binderwatch.run;

import org.jspecify.annotations.NullMarked;
