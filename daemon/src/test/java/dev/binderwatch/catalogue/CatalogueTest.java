package dev.binderwatch.catalogue;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.Texts;
import dev.binderwatch.offline.Analysis;
import dev.binderwatch.offline.Pastes;
import dev.binderwatch.snapshot.Incident;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.text.StringEscapeUtils;
import org.apache.commons.text.WordUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CatalogueTest {
    private static final String HEADER = "Process: com.demo.writer, PID: 1500\n";

    /** Each stands before every line; L is the level and TAG the tag. */
    private static final List<String> PREFIXES = List.of(
            "",
            "04-14 02:59:56.769  1500  2994 L TAG: ",
            "04-14 02:59:56.769 system  1500  2994 L TAG: runtime.cc:655] ",
            "2026-04-14 02:59:56.769123 +0200  1500  2994 L TAG  : ",
            "1776135596.769  1500  2994 L TAG: ",
            " 1500  2994 L TAG: ",
            "04-14 02:59:56.769 L/TAG( 1500): ",
            "04-14 02:59:56.769: L/TAG(1500): ",
            "04-14 02: 59: 56.769 L / TAG (1500): ",
            "L/TAG ( 1500): ",
            "L( 1500) ",
            "L( 1500: 2994) ",
            "L/TAG: ",
            "L TAG  : ",
            "[TAG] ",
            "2026-04-14 02:59:56.769 1500-2994/? L/TAG: ",
            "2026-04-14 02:59:56.769  1500-2994  TAG   pid-1500    L  ",
            "2026/04/14 02:59:56.769 1500 2994 Error TAG ",
            "\u001b[38;5;196m04-14 02:59:56.769  1500  2994 L TAG: ");

    /** Each stands once, before the first line. */
    private static final List<String> HEADS = List.of(
            "[ 04-14 02:59:56.769  1500: 2994 L/TAG ]\n",
            "[04-14 02:59:56.769 1500:2994 L/TAG]\n",
            "2026-04-14 02:59:56.769  1500-2994  TAG   pid-1500    L  ");

    private static final List<String> INDENTS = List.of("", "    ", "\t", "> ", "\u00a0\u00a0");
    private static final List<UnaryOperator<String>> ESCAPES = Stream.concat(
                    Stream.of("\n", "\r\n", "\n\n", "\\n", "\\r\\n", "\\12", "\\012", "#012", "\\x0a", "&#10;")
                            .<UnaryOperator<String>>map(end -> text -> text.replace("\n", end)),
                    Stream.<UnaryOperator<String>>of(
                            text -> '"' + StringEscapeUtils.escapeJson(plain(text)) + '"',
                            text -> StringEscapeUtils.escapeHtml4(text).replace("\n", "<br>"),
                            text -> plain(text).replaceAll("[<\\[\\]_*]", "\\\\$0")))
            .toList();

    private static String plain(String text) {
        return text.replaceAll("\u001b\\[[0-9;]*m", "").replace('\u00a0', ' ');
    }

    static List<String> ids() {
        return Catalogue.messages().stream().map(Message::id).toList();
    }

    private static Message message(String id) {
        return Catalogue.messages().get(ids().indexOf(id));
    }

    static Stream<String> samples() {
        return Stream.concat(
                Catalogue.messages().stream().map(Message::sample),
                Catalogue.classes().stream().map(CatalogueTest::overflowOf));
    }

    private static String overflowOf(KnownClass known) {
        return "global reference table overflow (max=51200)global reference table dump:\nSummary:\n" + known.sample();
    }

    @Test
    void idsAreUniqueAndMarksSayWhatIsMissing() {
        assertThat(ids()).doesNotHaveDuplicates();
        assertThat(Catalogue.messages()).allMatch(entry -> entry.marks().isEmpty() == (entry.missing() == null));
    }

    @ParameterizedTest
    @MethodSource("ids")
    void eachSampleIsReadByItsOwnEntry(String id) {
        Message message = message(id);
        List<Incident> incidents = Texts.parse(message.sample()).snapshot().incidents();

        if (message.type() == Incident.Type.PROXY_MAP_GROWTH || id.equals("bundle-stats")) {
            assertThat(incidents).isEmpty();
        } else {
            assertThat(incidents).singleElement().extracting(Catalogue::of).isEqualTo(message);
            assertThat(outcome(message.sample())).isNotEmpty();
        }
    }

    @Test
    void eachClassSampleGetsItsOwnAdvice() {
        assertThat(Catalogue.classes()).allSatisfy(known -> assertThat(
                        Pastes.analyze(overflowOf(known)).findings().get(0).advice())
                .startsWith(known.means()));
    }

    @Test
    void theLogFilterTakesEachTagAtItsLowestLevel() {
        assertThat(Catalogue.logFilter())
                .contains("ActivityManager:I", "libbinder.BpBinder:W", "ContentService:E", "am_kill:I")
                .endsWith("*:F");
    }

    /** Under every prefix, with escapes, wrapping, indentation and level drawn from a seeded generator. */
    @ParameterizedTest
    @MethodSource("samples")
    void aSampleGivesTheSameFindingHoweverItIsPasted(String sample) {
        String text = HEADER + sample;
        List<String> expected = outcome("I/Log( 1500): start\n" + text);
        Random random = new Random(sample.hashCode());
        for (int style = 0; style < PREFIXES.size() + HEADS.size(); style++) {
            for (int tries = 0; tries < 4; tries++) {
                String pasted = ESCAPES.get(random.nextInt(ESCAPES.size())).apply(dress(text, style, random));

                assertThat(outcome("I/Log( 1500): start\n" + pasted)).as(pasted).isEqualTo(expected);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("samples")
    void aSampleGivesTheSameFindingWhenATerminalBreaksItsLines(String sample) {
        for (String prefix : List.of("", "04-14 02:59:56.769  1500  2994 E Writer: ")) {
            String text = (HEADER + sample).replaceAll("(?m)^(?=.)", prefix);
            for (int columns : new int[] {80, 100, 120}) {
                String broken = text.replaceAll(".{" + columns + "}(?=.)", "$0\n");

                assertThat(outcome(broken)).as(broken).isEqualTo(outcome(text));
            }
        }
    }

    private static String dress(String text, int style, Random random) {
        boolean once = style >= PREFIXES.size();
        String prefix = (once ? HEADS.get(style - PREFIXES.size()) : PREFIXES.get(style))
                .replace("L", "" + "VDIWEF".charAt(random.nextInt(6)))
                .replace("TAG", "Writer");
        String indent = INDENTS.get(random.nextInt(INDENTS.size()));
        String eachLine = indent + (once ? "" : prefix);
        int width = random.nextInt(3) == 0 ? 1_000 : random.nextInt(20, 100);
        // A terminal wraps without the prefix, and a log viewer with it.
        String wrap = "\n" + (random.nextBoolean() ? indent : eachLine);
        return (once ? prefix : "")
                + text.lines()
                        .map(line -> (once && text.startsWith(line) ? "" : eachLine)
                                + WordUtils.wrap(line, width, wrap, false))
                        .collect(Collectors.joining("\n", "", "\n"));
    }

    @ParameterizedTest
    @MethodSource("ids")
    void aMessagesOwnWordsMayBeBrokenAnywhere(String id) {
        String text = HEADER + message(id).sample();
        String keyword = message(id).texts().get(0).keyword();
        int start = text.toLowerCase(Locale.ROOT).indexOf(keyword.toLowerCase(Locale.ROOT));
        List<String> expected = outcome("I/Log( 1500): " + text);

        assertThat(start).isPositive();
        for (int at = start + 1; at < start + keyword.length(); at += 3) {
            assertThat(outcome("I/Log( 1500): " + text.substring(0, at) + "\n" + text.substring(at)))
                    .isEqualTo(expected);
        }
    }

    private static List<String> outcome(String text) {
        Analysis.Result result = Pastes.analyze(text, "com.demo.player");
        List<String> outcome = new ArrayList<>(result.warnings());
        result.findings()
                .forEach(found -> outcome.add(Arrays.asList(
                                found.kind(),
                                found.severity(),
                                found.holder(),
                                found.culprit(),
                                found.subject(),
                                found.value(),
                                found.limit(),
                                found.resource(),
                                found.summary(),
                                found.advice())
                        .toString()));
        return outcome;
    }
}
