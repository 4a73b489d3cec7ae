/** Text for people and for JSON. Nothing here depends on the host's locale or time zone. */
@NullMarked
package dev.binderwatch.text;

import org.jspecify.annotations.NullMarked;
