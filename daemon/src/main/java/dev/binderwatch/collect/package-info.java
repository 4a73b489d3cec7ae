/** What to ask a device, and when. A new source is one {@link dev.binderwatch.collect.Collector} and one parser. */
@NullMarked
package dev.binderwatch.collect;

import org.jspecify.annotations.NullMarked;
