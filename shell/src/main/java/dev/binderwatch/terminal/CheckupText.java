package dev.binderwatch.terminal;

import dev.binderwatch.collect.SourceRead;
import dev.binderwatch.registry.Registries;
import dev.binderwatch.run.Doctor;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.SourceHealth;
import dev.binderwatch.status.UnreadSource;
import dev.binderwatch.status.judge.BlindSpots;
import dev.binderwatch.terminal.Screen.Style;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.Units;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What {@code doctor} found, as people read it. */
public final class CheckupText {
    private CheckupText() {}

    /** Lists every source. */
    public static void print(Screen screen, Doctor.Checkup checkup, int adbPort) {
        print(screen, checkup, adbPort, true);
    }

    /** With {@code verbose} it lists every source, and otherwise only what they can and cannot show. */
    public static void print(Screen screen, Doctor.Checkup checkup, int adbPort, boolean verbose) {
        if (checkup.problem() != null) {
            screen.wrapped(Style.YELLOW, "", checkup.problem());
            return;
        }
        screen.line("The adb server on port " + adbPort + " answers.");
        checkup.devices().forEach(device -> print(screen, device, verbose));
    }

    private static void print(Screen screen, Doctor.Device device, boolean verbose) {
        screen.blank();
        if (device.problem() != null) {
            screen.wrapped(Style.YELLOW, "", device.problem());
            return;
        }
        screen.heading(device.serial() + ": "
                + (device.build() == null ? "unknown build" : device.build().title()) + ", " + Names.of(device.access())
                + " access");
        if (verbose) {
            sources(screen, device);
        }
        VerdictText.coverage(screen, device.coverage());
        if (!verbose) {
            summary(screen, device);
        }
        standsOut(screen, device);
    }

    /** What else can be seen, what cannot and how to get it, and the sources that should work and do not. */
    private static void summary(Screen screen, Doctor.Device device) {
        List<String> byApp = withOutcome(device, SourceHealth.Outcome.OK)
                .map(SourceHealth::name)
                .filter(name -> Registries.named(name) != null)
                .map(name -> name.replace('_', ' '))
                .toList();
        if (!byApp.isEmpty()) {
            screen.wrapped(Style.GREEN, "  each app's      ", String.join(", ", byApp));
        }
        BlindSpots.of(withOutcome(device, SourceHealth.Outcome.UNAVAILABLE)
                        .map(source ->
                                new UnreadSource(source.name(), "", "Why: " + source.problem() + ". " + source.fix()))
                        .toList())
                .forEach(line -> screen.wrapped(Style.YELLOW, "  ", line));
        withOutcome(device, SourceHealth.Outcome.FAILED)
                .collect(Collectors.groupingBy(
                        source -> source.problem() + ". " + source.fix() + ".",
                        LinkedHashMap::new,
                        Collectors.mapping(SourceHealth::name, Collectors.joining(", "))))
                .forEach((problem, names) -> screen.wrapped(Style.RED, "  ", names + " failed: " + problem));
        screen.wrapped(
                Style.DIM,
                "  ",
                withOutcome(device, SourceHealth.Outcome.OK).count() + " of "
                        + device.sources().size() + " sources work; --verbose lists them.");
    }

    private static Stream<SourceHealth> withOutcome(Doctor.Device device, SourceHealth.Outcome outcome) {
        return device.sources().stream().filter(source -> source.outcome() == outcome);
    }

    private static void standsOut(Screen screen, Doctor.Device device) {
        if (!device.standsOut().isEmpty()) {
            screen.line("What stands out now:");
            device.standsOut().forEach(sentence -> screen.wrapped(Style.YELLOW, "  ", sentence));
        } else if (device.state() == DeviceStatus.State.ONLINE) {
            screen.wrapped(Style.PLAIN, "", "Nothing stands out now. One poll cannot show a slow leak.");
        }
        for (Doctor.NextStep step : device.next()) {
            screen.wrapped(Style.PLAIN, "", step.purpose() + ":");
            screen.verbatim("  " + Printable.line(step.command()));
        }
    }

    private static void sources(Screen screen, Doctor.Device device) {
        int width = device.sources().stream()
                .mapToInt(source -> source.name().length())
                .max()
                .orElse(0);
        for (SourceHealth source : device.sources()) {
            print(
                    screen,
                    "  " + source.name() + " ".repeat(width - source.name().length() + 2),
                    source,
                    device.reads());
        }
    }

    private static void print(Screen screen, String lead, SourceHealth source, List<SourceRead> reads) {
        if (source.outcome() != SourceHealth.Outcome.OK) {
            screen.wrapped(
                    source.outcome() == SourceHealth.Outcome.FAILED ? Style.RED : Style.YELLOW,
                    lead,
                    Names.of(source.outcome()) + ": " + source.problem() + ". " + source.fix() + ".");
            return;
        }
        List<String> missed = reads.stream()
                .filter(read -> read.source().equals(source.name()) && read.why() != null)
                .flatMap(read -> Stream.ofNullable(read.process()))
                .toList();
        String cost = " (" + Units.size(source.bytesRead()) + " in " + Units.duration(source.durationSeconds()) + ")";
        if (missed.isEmpty()) {
            screen.wrapped(Style.GREEN, lead, "works" + cost);
        } else {
            screen.wrapped(Style.YELLOW, lead, "answers" + cost + ", but not for " + String.join(", ", missed));
        }
    }
}
