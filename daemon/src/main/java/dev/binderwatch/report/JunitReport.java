package dev.binderwatch.report;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Story;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.CommandResult;
import dev.binderwatch.store.EvidencePaths;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Printable;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** The verdict for a CI server: a test case for each device, each known issue and the command. Inconclusive is an error, never green. */
public final class JunitReport {
    private JunitReport() {}

    /** {@code type} and {@code message} say why it is not green, and {@code details} goes with them. */
    private record TestCase(
            String name, Result result, String type, String message, List<String> details, List<String> output) {}

    /** The element that marks a case, in lower case. One that passed has none. */
    private enum Result {
        PASSED,
        FAILURE,
        ERROR,
        SKIPPED
    }

    public static String xml(Verdict verdict, double seconds) {
        List<TestCase> cases = new ArrayList<>();
        verdict.devices().forEach(device -> cases.add(caseOf(device)));
        if (cases.isEmpty()) {
            cases.add(caseOf(new Verdict.Device("no device", verdict.leakOutcome(), verdict.leakReason(), List.of())));
        }
        verdict.devices().forEach(device -> Story.group(device.known()).forEach(leak -> cases.add(caseOf(leak))));
        List<String> unmatched = Grounds.unmatchedKnownIssues(verdict);
        if (!unmatched.isEmpty()) {
            cases.add(new TestCase("known issues that matched nothing", Result.PASSED, "", "", List.of(), unmatched));
        }
        Optional.ofNullable(verdict.command()).ifPresent(command -> cases.add(caseOf(command)));
        StringWriter text = new StringWriter();
        try {
            XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
            xml.writeStartDocument("UTF-8", "1.0");
            xml.writeCharacters("\n");
            xml.writeStartElement("testsuite");
            xml.writeAttribute("name", "binderwatch");
            xml.writeAttribute("tests", Integer.toString(cases.size()));
            xml.writeAttribute("failures", count(cases, Result.FAILURE));
            xml.writeAttribute("errors", count(cases, Result.ERROR));
            xml.writeAttribute("skipped", count(cases, Result.SKIPPED));
            xml.writeAttribute("time", String.format(Locale.ROOT, "%.3f", seconds));
            for (TestCase each : cases) {
                xml.writeCharacters("\n  ");
                write(xml, each);
            }
            xml.writeCharacters("\n");
            xml.writeEndDocument();
            xml.close();
        } catch (XMLStreamException e) {
            throw new IllegalStateException(e);
        }
        return text + "\n";
    }

    private static String count(List<TestCase> cases, Result result) {
        return Long.toString(
                cases.stream().filter(each -> each.result() == result).count());
    }

    private static TestCase caseOf(Verdict.Device device) {
        Result result =
                switch (device.outcome()) {
                    case PASS -> Result.PASSED;
                    case INCONCLUSIVE -> Result.ERROR;
                    case FAIL -> Result.FAILURE;
                };
        Optional<Finding> first = device.failing().stream().findFirst();
        return new TestCase(
                device.serial(),
                result,
                first.map(finding -> Names.of(finding.kind())).orElse(Names.of(device.outcome())),
                first.map(Finding::summary).orElse(device.reason()),
                device.failing().stream().flatMap(JunitReport::details).toList(),
                Stream.concat(Stream.of(device.reason()), Grounds.full(device).stream())
                        .toList());
    }

    private static TestCase caseOf(Story knownIssue) {
        Finding leak = knownIssue.cause();
        return new TestCase(
                leak.device() + ": known issue " + requireNonNull(leak.known()).bug(),
                Result.SKIPPED,
                Names.of(leak.kind()),
                leak.summary(),
                knownIssue.findings().stream().flatMap(JunitReport::details).toList(),
                List.of());
    }

    private static Stream<String> details(Finding finding) {
        return Stream.concat(
                Stream.of(finding.line(), "  " + finding.advice()),
                finding.evidence().stream().map(path -> {
                    String inside = EvidencePaths.relative(path);
                    return "  Evidence: " + inside + (inside.equals(path) ? "" : " in the data directory");
                }));
    }

    private static TestCase caseOf(CommandResult command) {
        Result result =
                switch (command.state()) {
                    case SUCCEEDED -> Result.PASSED;
                    case STOPPED -> Result.SKIPPED;
                    case DEVICE_LOST -> Result.ERROR;
                    case FAILED, TIMED_OUT -> Result.FAILURE;
                };
        return new TestCase(
                "command", result, Names.of(command.state()), command.summary(), List.of(), List.of(command.summary()));
    }

    private static void write(XMLStreamWriter xml, TestCase testCase) throws XMLStreamException {
        xml.writeStartElement("testcase");
        xml.writeAttribute("classname", "binderwatch");
        xml.writeAttribute("name", Printable.line(testCase.name()));
        if (testCase.result() != Result.PASSED) {
            xml.writeStartElement(Names.of(testCase.result()));
            if (testCase.result() != Result.SKIPPED) {
                xml.writeAttribute("type", testCase.type());
            }
            xml.writeAttribute("message", Printable.line(testCase.message()));
            // GitLab shows only this text: neither the message nor system-out.
            endWith(xml, testCase.details().isEmpty() ? testCase.output() : testCase.details());
        }
        xml.writeStartElement("system-out");
        endWith(xml, testCase.output());
        xml.writeEndElement();
    }

    private static void endWith(XMLStreamWriter xml, List<String> lines) throws XMLStreamException {
        for (String line : lines) {
            xml.writeCharacters(Printable.line(line) + "\n");
        }
        xml.writeEndElement();
    }
}
