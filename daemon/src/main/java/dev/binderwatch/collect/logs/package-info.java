/** Follows the device's log, and gathers what a crash leaves behind. */
@NullMarked
@API(status = API.Status.INTERNAL)
package dev.binderwatch.collect.logs;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
