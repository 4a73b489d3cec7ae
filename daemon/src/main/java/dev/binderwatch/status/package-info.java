/** What the daemon knows about its own work: devices, sources, polls, events and the verdict of a run. */
@NullMarked
package dev.binderwatch.status;

import org.jspecify.annotations.NullMarked;
