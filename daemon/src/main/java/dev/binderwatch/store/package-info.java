/** The data directory: history in SQLite, and evidence as files. */
@NullMarked
package dev.binderwatch.store;

import org.jspecify.annotations.NullMarked;
