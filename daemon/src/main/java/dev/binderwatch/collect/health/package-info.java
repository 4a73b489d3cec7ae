/** Records which reads failed, and why. */
@NullMarked
@API(status = API.Status.INTERNAL)
package dev.binderwatch.collect.health;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
