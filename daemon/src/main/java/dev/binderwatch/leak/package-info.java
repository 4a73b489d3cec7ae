/**
 * From a rise to a finding, the same way in every command. A test gives its {@link dev.binderwatch.leak.Rises}, {@link
 * dev.binderwatch.leak.Attribution} says which of them are one leak and whose, and {@link
 * dev.binderwatch.leak.Exemptions} says what the user has excused.
 */
@NullMarked
@API(status = API.Status.INTERNAL)
package dev.binderwatch.leak;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
