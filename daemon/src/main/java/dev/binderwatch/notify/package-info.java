/** Runs the user's {@code notify} command once for each bug of a run. */
@NullMarked
@API(status = API.Status.INTERNAL)
package dev.binderwatch.notify;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
