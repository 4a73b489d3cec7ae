/** The one judge of {@code run}, {@code repeat} and {@code analyze}. docs/reference/verdict.md states its rules. */
@NullMarked
@API(status = API.Status.INTERNAL)
package dev.binderwatch.status.judge;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
