/** What the daemon knows about its own work: devices, sources, rounds, events and the verdict of a run. */
@NullMarked
package dev.binderwatch.status;

import org.jspecify.annotations.NullMarked;
