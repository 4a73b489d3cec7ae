package dev.binderwatch.detect.checkpoint;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.binderwatch.detect.cases.Stage;
import dev.binderwatch.text.Names;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Stage} as it is stored.
 *
 * @param why what interrupted, resolved or withdrew the case
 * @param by the death that resolved it
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record SavedStage(
        String name,
        @Nullable String why,
        @Nullable Instant at,
        int lowReadings,
        double firstLow,
        double lastLow,
        @Nullable String by) {

    static SavedStage of(Stage stage) {
        if (stage instanceof Stage.Falling falling) {
            return new SavedStage("falling", null, null, falling.readings(), falling.first(), falling.last(), null);
        }
        if (stage instanceof Stage.Interrupted interrupted) {
            return named("interrupted", interrupted.by(), null);
        }
        if (stage instanceof Stage.Resolved resolved) {
            return new SavedStage("resolved", Names.of(resolved.ending()), resolved.at(), 0, 0, 0, resolved.by());
        }
        if (stage instanceof Stage.Withdrawn withdrawn) {
            return named("withdrawn", Names.of(withdrawn.disproof()), withdrawn.at());
        }
        return named(stage instanceof Stage.Growing ? "growing" : "level", null, null);
    }

    private static SavedStage named(String name, @Nullable String why, @Nullable Instant at) {
        return new SavedStage(name, why, at, 0, 0, 0, null);
    }

    Stage restore() {
        return switch (name) {
            case "growing" -> new Stage.Growing();
            case "level" -> new Stage.Level();
            case "falling" -> new Stage.Falling(lowReadings, firstLow, lastLow);
            case "interrupted" -> new Stage.Interrupted(requireNonNull(why));
            case "resolved" ->
                new Stage.Resolved(Names.parse(Stage.Ending.class, requireNonNull(why)), requireNonNull(at), by);
            case "withdrawn" ->
                new Stage.Withdrawn(Names.parse(Stage.Disproof.class, requireNonNull(why)), requireNonNull(at));
            default -> throw new IllegalArgumentException("no stage is called '" + name + "'");
        };
    }
}
