/** Decides which sources to read in a poll, and limits how often the costly ones run. */
@NullMarked
@API(status = API.Status.INTERNAL)
package dev.binderwatch.collect.schedule;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
