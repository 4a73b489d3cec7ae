/** HTTP: the JSON API, the metrics page and the live report. */
@NullMarked
package dev.binderwatch.api;

import org.jspecify.annotations.NullMarked;
