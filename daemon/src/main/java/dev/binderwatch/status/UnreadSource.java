package dev.binderwatch.status;

import org.jspecify.annotations.Nullable;

/**
 * A source that a run did without, and that does not block a pass: it is switched off or unavailable, or it only adds
 * names to what others count.
 *
 * @param fix what the user can do to have it read
 */
public record UnreadSource(
        String source, String why, @Nullable String fix) {
    public UnreadSource(String source, String why) {
        this(source, why, null);
    }
}
