/** What to ask a device, and when. {@code Sampler} makes one poll from the jobs in the folders below. */
@NullMarked
package dev.binderwatch.collect;

import org.jspecify.annotations.NullMarked;
