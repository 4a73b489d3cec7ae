package dev.binderwatch.snapshot;

import org.jspecify.annotations.Nullable;

/** A process's measured JNI reference tables. Each figure is the table's top index, so it includes holes. */
public record GlobalRefs(
        @Nullable String process, int globals, @Nullable Integer weakGlobals) {}
