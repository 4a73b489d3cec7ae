/** From a dump of {@code trace-ipc} to the lines of code that register something and never undo it. */
@NullMarked
@API(status = API.Status.INTERNAL)
package dev.binderwatch.calls;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
