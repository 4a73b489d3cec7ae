/** Follows the instrumented tests on a device, and names those during which a leak grew. */
@NullMarked
@API(status = API.Status.INTERNAL)
package dev.binderwatch.run.tests;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
