package dev.binderwatch.parse.dumps;

import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.registry.Registries;
import dev.binderwatch.registry.Registry;
import dev.binderwatch.registry.Tally;
import dev.binderwatch.snapshot.RegistryRow;
import dev.binderwatch.snapshot.Snapshot;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The dump of any {@link Registry}. */
final class RegistrySection implements Section {
    /** No row is longer, and it bounds the work of the registries' patterns. */
    private static final int MAX_LINE = 4_000;

    private record Heading(String start, Registry registry) {}

    /** The headings by their first byte. Every line of every input is tried, and that turns most of them down. */
    private static final Heading[][] HEADINGS = IntStream.range(0, 256)
            .mapToObj(initial -> Registries.ALL.stream()
                    .flatMap(registry -> registry.headings().stream().map(start -> new Heading(start, registry)))
                    .filter(heading -> heading.start.charAt(0) == initial)
                    .toArray(Heading[]::new))
            .toArray(Heading[][]::new);

    /** What follows a dump that was copied from a terminal. */
    private static final Pattern PROMPT = Pattern.compile("\\$|.*[\\w~/\\]] ?[$#%>]");

    private final Registry registry;
    private final Tally tally;
    private boolean pastHeading;
    private boolean endsInsideLine;

    private RegistrySection(Registry registry, boolean hasHeading) {
        pastHeading = !hasHeading;
        this.registry = registry;
        this.tally = registry.newTally();
    }

    static @Nullable Section openedBy(Line line) {
        for (Heading heading : HEADINGS[line.at(0)]) {
            if (line.startsWith(heading.start)) {
                return new RegistrySection(heading.registry, true);
            }
        }
        return null;
    }

    /** A dump that starts with a row, as {@code dumpsys connectivity requests} and many pastes do. */
    static @Nullable Section openedByRow(Line line) {
        for (Registry registry : Registries.ALL) {
            String start = registry.rowStart();
            if (start != null && line.startsWith(start)) {
                return new RegistrySection(registry, false);
            }
        }
        return null;
    }

    @Override
    public Source source() {
        return Source.REGISTRY;
    }

    @Override
    public boolean accept(Line line) {
        boolean heading = !pastHeading;
        pastHeading = true;
        String text = line.text(0, MAX_LINE);
        if (heading) {
            tally.heading(text);
        }
        boolean accepted = heading || tally.accept(text);
        endsInsideLine = !line.terminated() && !PROMPT.matcher(text).matches() && !tally.canEndWith(text);
        return accepted;
    }

    @Override
    public @Nullable Snapshot result() {
        List<RegistryRow> rows = tally.rows();
        return rows == null
                ? null
                : Snapshot.builder().registry(registry.name(), rows).build();
    }

    @Override
    public @Nullable String cut() {
        return named(tally.cut());
    }

    @Override
    public @Nullable String likelyCut() {
        return named(endsInsideLine ? "it ends inside a line" : tally.likelyCut());
    }

    private @Nullable String named(@Nullable String cut) {
        return cut == null ? null : cut + " (" + registry.name() + ")";
    }
}
