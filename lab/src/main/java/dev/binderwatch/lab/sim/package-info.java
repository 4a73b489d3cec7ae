/** Simulated phones. They print the formats of real ones, and say in their properties that they are simulated. */
@NullMarked
package dev.binderwatch.lab.sim;

import org.jspecify.annotations.NullMarked;
