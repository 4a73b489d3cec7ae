/** What to ask a device: one collector for each source, listed in {@code Sources}. */
@NullMarked
@API(status = API.Status.INTERNAL)
package dev.binderwatch.collect.sources;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
