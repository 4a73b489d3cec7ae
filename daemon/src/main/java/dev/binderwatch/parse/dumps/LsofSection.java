package dev.binderwatch.parse.dumps;

import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.lines.DescriptorKinds;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.snapshot.Descriptors;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Snapshot;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** {@code lsof} of toybox, toolbox or Linux, for any number of processes, also with its heading lost to grep. */
final class LsofSection implements Section {
    private static final int LONGEST_ROW = 400;

    /** DEVICE, SIZE/OFF and NODE may be blank, so the name is found by how it starts. */
    private static final Pattern ROW = Pattern.compile(
            "(?<command>\\S.{0,39}?) +(?<pid>\\d{1,7}) +\\S{1,20} +"
                    + "(?:(?<fd>\\d{1,7})[rwu]?[A-Za-z]?|cwd|rtd|txt|exe|mem|DEL|NOFD|FDS|\\?\\?\\?) +"
                    + "(?<type>REG|DIR|CHR|BLK|LINK|FIFO|(?i:sock)|unix|IPv[46]|netlink|pack|raw6?|a_inode|0000|unknown|\\?\\?\\?|(?=/proc/))");

    private static final Pattern NAME = Pattern.compile("(?<= )(?:/|anon_inode:|socket:|pipe:|\\[[a-z]).*");
    private static final Pattern APP_FOLDER = Pattern.compile("/data/(?:data|user(?:_de)?/\\d{1,5})/([\\w.]{1,200})/");
    private static final Set<String> SOCKETS =
            Set.of("sock", "SOCK", "unix", "IPv4", "IPv6", "netlink", "pack", "raw", "raw6");

    /** The rows of one process. */
    private static final class Listing {
        /** By number, since some versions list each descriptor once for every thread. */
        final Map<Integer, String> kinds = new HashMap<>();

        String name;

        Listing(String command) {
            name = command;
        }
    }

    private final Map<Integer, Listing> byPid = new HashMap<>();
    private final UnknownRow unknown = new UnknownRow();
    private boolean started;

    static boolean isHeading(Line line) {
        return line.startsWith("COMMAND ") && line.endsWith(" NAME") && line.indexOf(" FD ", 0) >= 0;
    }

    /** The names of the types tell a row from any other line with some numbers. */
    static boolean opens(Line line) {
        int second = line.skipBlanks(line.wordEnd(0));
        return isHeading(line)
                || (!line.isDigit(0)
                        && line.isDigit(second)
                        && ROW.matcher(line.text(0, LONGEST_ROW)).lookingAt());
    }

    @Override
    public Source source() {
        return Source.DESCRIPTORS;
    }

    @Override
    public boolean accept(Line line) {
        boolean first = !started;
        started = true;
        if (isHeading(line)) {
            return first;
        }
        String text = line.text(0, LONGEST_ROW);
        Matcher row = ROW.matcher(text);
        if (!row.lookingAt()) {
            boolean ofAListedProcess = byPid.containsKey(line.intAt(line.wordEnd(0)));
            if (ofAListedProcess) {
                unknown.note(line);
            }
            return ofAListedProcess || line.startsWith("lsof: ") || line.is("...");
        }
        Listing listing =
                byPid.computeIfAbsent(Integer.valueOf(row.group("pid")), pid -> new Listing(row.group("command")));
        Matcher name = NAME.matcher(text);
        String target = name.find(row.end()) ? name.group() : "";
        // COMMAND is cut to a few characters, but an app's own files have its whole name.
        Matcher folder = APP_FOLDER.matcher(target);
        if (folder.lookingAt() && folder.group(1).contains(listing.name)) {
            listing.name = folder.group(1);
        }
        if (row.group("fd") != null) {
            listing.kinds.put(Integer.valueOf(row.group("fd")), kind(row.group("type"), target));
        }
        return true;
    }

    private static String kind(String type, String target) {
        if (SOCKETS.contains(type)) {
            return "socket";
        }
        return type.equals("FIFO") ? "pipe" : target.isEmpty() ? "unknown" : DescriptorKinds.of(target);
    }

    @Override
    public @Nullable String unknownRow() {
        return unknown.first();
    }

    @Override
    public @Nullable Snapshot result() {
        Snapshot.Builder snapshot = Snapshot.builder();
        byPid.values().removeIf(listing -> listing.kinds.isEmpty());
        byPid.forEach((pid, listing) -> {
            Map<String, Integer> counts = new HashMap<>();
            listing.kinds.values().forEach(kind -> counts.merge(kind, 1, Integer::sum));
            String name = listing.name.startsWith("system_se") ? ProcessInfo.SYSTEM_SERVER : listing.name;
            snapshot.descriptors(pid, new Descriptors(listing.kinds.size(), null, null, counts, name));
        });
        return byPid.isEmpty() ? null : snapshot.build();
    }
}
