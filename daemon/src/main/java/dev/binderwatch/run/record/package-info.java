/** From a sample to what is stored of it, for {@code run} and {@code repeat} alike. */
@NullMarked
@API(status = API.Status.INTERNAL)
package dev.binderwatch.run.record;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
