/** The settings, and the YAML file that holds them. */
@NullMarked
package dev.binderwatch.config;

import org.jspecify.annotations.NullMarked;
