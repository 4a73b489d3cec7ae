package dev.binderwatch.baseline;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.snapshot.Build;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One saved run of one or more devices.
 *
 * @param name the file or data directory that it came from, for messages
 */
public record Baseline(String name, List<SavedRun> devices) {
    public Baseline {
        devices = List.copyOf(devices);
    }

    /** The device most like that one. Labs swap phones, so the model and release count for more than the serial. */
    Optional<SavedRun> closestTo(String serial, @Nullable Build build) {
        return devices.stream()
                .max(Comparator.comparing((SavedRun run) -> !differ(run.build(), build, Build::model))
                        .thenComparing(run -> !differ(run.build(), build, Build::sdk))
                        .thenComparing(run -> run.serial().equals(serial)));
    }

    /** The ways in which it is a poor match for a device's run, a sentence each. */
    List<String> warningsFor(SavedRun now) {
        SavedRun then = closestTo(now.serial(), now.build()).orElse(null);
        if (then == null) {
            return List.of(name + " holds no device.");
        }
        List<String> warnings = new ArrayList<>();
        if (differ(then.build(), now.build(), Build::model) || differ(then.build(), now.build(), Build::sdk)) {
            warnings.add(name + " is from " + requireNonNull(then.build()).title() + ", but " + now.serial() + " is "
                    + requireNonNull(now.build()).title() + ". Their healthy load may differ.");
        }
        if (then.byRounds() != now.byRounds()) {
            warnings.add(name + (then.byRounds() ? " was" : " was not")
                    + " saved by `repeat`, unlike this run, so only its findings are compared.");
        } else if (!now.byRounds()
                && Math.min(then.seconds(), now.seconds()) < Math.max(then.seconds(), now.seconds()) / 2) {
            warnings.add(name + " covers " + Units.duration(then.seconds()) + ", but " + now.serial() + " ran for "
                    + Units.duration(now.seconds()) + ". Runs of about the same length show slower leaks.");
        }
        return warnings;
    }

    /** What is unknown of either makes no difference. */
    private static boolean differ(@Nullable Build one, @Nullable Build other, Function<Build, @Nullable Object> part) {
        Object first = one == null ? null : part.apply(one);
        Object second = other == null ? null : part.apply(other);
        return first != null && second != null && !first.equals(second);
    }
}
