/** The Prometheus page, through Micrometer. */
@NullMarked
package dev.binderwatch.metrics;

import org.jspecify.annotations.NullMarked;
