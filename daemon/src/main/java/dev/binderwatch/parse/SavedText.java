package dev.binderwatch.parse;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.parse.dumps.Bugreport;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.parse.logs.StudioExport;
import dev.binderwatch.parse.logs.Wrapping;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A text as people save and post it. Takes off what is wrapped around its dumps, such as quote marks, escapes and log
 * prefixes, before the {@link Router} sees them. The log's reader gets each line as it was, since it needs the prefix.
 */
final class SavedText implements Consumer<Line> {
    /** Looking for wrapping is slow, so below this line it goes on only in a text that has shown some. */
    private static final int PASTE_LINES = 1_000;

    private final Router.Text kind;
    private final List<Moment> moments = new ArrayList<>();
    private final Line bare = new Line();
    private Router router;
    private @Nullable StudioExport export;
    private long lines;
    private boolean wrapped;

    SavedText(Router.Text kind) {
        this.kind = kind;
        router = new Router(kind);
    }

    @Override
    public void accept(Line line) {
        lines++;
        if (kind == Router.Text.SERIES && router.inBugreport() && Bugreport.opens(line)) {
            moments.addAll(router.finish());
            router = new Router(kind);
        }
        if (export == null && lines <= PASTE_LINES && !router.inDump() && StudioExport.opens(line)) {
            export = new StudioExport();
        }
        if (export != null) {
            for (String logged : export.logLines(line.text())) {
                unwrap(lineOf(new Line(), logged, true));
            }
        } else if (wrapped || mayBeWrapped(line)) {
            unwrap(line);
        } else {
            router.accept(line);
        }
    }

    private boolean mayBeWrapped(Line line) {
        if (router.inBugreport()) {
            return false;
        }
        if (!router.inDump()) {
            return lines <= PASTE_LINES;
        }
        // A log or a quotation may follow a dump that has no last line to end it.
        return Wrapping.startsWrapped(line) || (lines <= PASTE_LINES && Wrapping.mayHaveEscapes(line));
    }

    private void unwrap(Line line) {
        String text = line.text();
        List<Wrapping.Part> parts = Wrapping.undo(text);
        List<String> rest = new ArrayList<>();
        for (int i = 0; i < parts.size(); i++) {
            Wrapping.Part part = parts.get(i);
            lineOf(bare, part.text(), line.terminated() || i + 1 < parts.size());
            boolean wasInDump = router.inDump() || router.inBugreport();
            boolean taken = bare.length() > 0
                    && (part.writer() == null ? router.offer(bare) : router.offerLogged(bare, part.writer()));
            if (!taken) {
                rest.add(part.withPrefix());
            }
            boolean opened = !wasInDump && (router.inDump() || router.inBugreport());
            // Markdown leaves some headings alone, and escapes the star of each entry.
            wrapped |= (opened && !part.text().equals(text)) || (router.inDump() && line.at(0) == '\\');
        }
        if (rest.size() == parts.size()) {
            router.log(line);
        } else {
            rest.forEach(part -> router.log(lineOf(bare, part, true)));
        }
    }

    private static Line lineOf(Line view, String text, boolean terminated) {
        byte[] bytes = text.getBytes(UTF_8);
        view.set(bytes, 0, bytes.length, terminated);
        return view;
    }

    void endedEarly() {
        router.endedEarly();
    }

    List<Moment> finish() {
        moments.addAll(router.finish());
        return moments;
    }
}
