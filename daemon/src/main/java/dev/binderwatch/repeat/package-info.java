/** What each round of a repeated scenario leaves behind. It does no I/O; docs/contributing/rounds.md states the test. */
@NullMarked
@API(status = API.Status.INTERNAL)
package dev.binderwatch.repeat;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
