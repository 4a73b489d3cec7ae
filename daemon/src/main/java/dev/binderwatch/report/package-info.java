/** The verdict of a run as one HTML page, and as JUnit XML. */
@NullMarked
package dev.binderwatch.report;

import org.jspecify.annotations.NullMarked;
