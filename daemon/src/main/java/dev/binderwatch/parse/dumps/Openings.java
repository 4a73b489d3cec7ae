package dev.binderwatch.parse.dumps;

import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.parse.logs.ReportHeader;
import org.jspecify.annotations.Nullable;

/** The lines at which each kind of dump starts and ends. A new format is listed here. */
public final class Openings {
    private Openings() {}

    /** Headings that start a dump wherever they stand. */
    public static @Nullable Section byHeading(Line line) {
        Section registry = RegistrySection.openedBy(line);
        if (registry != null) {
            return registry;
        }
        return switch (line.at(0)) {
            case 'b' -> kernel(line);
            case 'A' ->
                line.startsWith("ACTIVITY MANAGER SERVICES")
                        ? new ServicesSection(true)
                        : line.startsWith("ACTIVITY MANAGER BINDER PROXY") ? new ProxiesSection() : null;
            case 'S' -> line.is("Services in Current Activity Manager State:") ? new ServicesSection(true) : null;
            case '*', 'M' -> MeminfoSection.isHeading(line) ? new MeminfoSection() : null;
            case '-' -> line.startsWith(TraceSection.HEADING) ? new TraceSection() : null;
            case 'F' -> line.startsWith("Found ") && line.endsWith(" services:") ? new ServiceListSection() : null;
            default -> null;
        };
    }

    private static @Nullable Section kernel(Line line) {
        if (!line.startsWith("binder ")) {
            return null;
        }
        if (line.is("binder state:") || line.is("binder proc state:")) {
            return new GraphSection(line.is("binder state:"), true);
        }
        if (line.is("binder stats:")) {
            return new StatsSection();
        }
        return line.is(TransactionsSection.HEADING) ? new TransactionsSection(false) : null;
    }

    /** Dumps that have no heading, or were pasted without it. Only tried outside any other dump. */
    public static @Nullable Section byFirstRow(Line line, boolean inBugreport) {
        if (LsofSection.opens(line)) {
            return new LsofSection();
        }
        if (PsSection.opens(line)) {
            return new PsSection();
        }
        if (PropertiesSection.opens(line)) {
            return new PropertiesSection();
        }
        if (inBugreport) {
            return null;
        }
        if (line.startsWith(MeminfoSection.LOCAL_BINDERS) && line.intAfter(MeminfoSection.LOCAL_BINDERS) >= 0) {
            return new MeminfoSection();
        }
        if (ProxiesSection.opens(line)) {
            return new ProxiesSection();
        }
        if (ServicesSection.opens(line)) {
            return new ServicesSection(false);
        }
        if (line.is("dead nodes:") || GraphSection.pidOf(line) >= 0) {
            return new GraphSection(line.is("dead nodes:"), false);
        }
        if (line.is("Currently running services:")) {
            return new ServiceListSection();
        }
        if (line.startsWith(PackagesSection.PREFIX)) {
            return new PackagesSection();
        }
        if (TransactionsSection.opensLog(line)) {
            return new TransactionsSection(true);
        }
        if (DescriptorsSection.opens(line)) {
            return new DescriptorsSection();
        }
        return ClockSection.opens(line) ? new ClockSection() : RegistrySection.openedByRow(line);
    }

    /** A dump of one line, whose process is that of the report around it. */
    public static @Nullable Section inReport(Line line, ReportHeader header) {
        return TraceSection.withoutHeading(line, header);
    }

    /** The first line of what a script or a person may have put after a dump, which has no last line of its own. */
    public static boolean startsOtherOutput(Line line) {
        return switch (line.at(0)) {
            case '*' -> line.startsWith("*** *** ***");
            case 'C' -> LsofSection.isHeading(line);
            case 'F' -> line.startsWith("FATAL EXCEPTION") || line.startsWith("Fatal Exception");
            case 'J' -> line.startsWith("JNI ERROR");
            case 'j' ->
                line.startsWith("java.lang.IllegalStateException: ") || line.startsWith("java.lang.AssertionError: ");
            case 'L', 'P', 'U' -> PsSection.opens(line);
            default -> line.isDigit(0) && ClockSection.opens(line);
        };
    }

    /** Headings of other dumps, which end the one before. */
    public static boolean closesDump(Line line) {
        return switch (line.at(0)) {
            case 'A' -> line.startsWith("ACTIVITY MANAGER ") || line.endsWith(" in Current Activity Manager State:");
            case 'B', 'P', 'R' -> line.endsWith(" in Current Activity Manager State:");
            case 'D' -> line.startsWith("DUMP OF SERVICE ");
            case '-' -> line.startsWith("---------");
            default -> false;
        };
    }
}
