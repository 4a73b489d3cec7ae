package dev.binderwatch.parse.dumps;

import com.google.common.math.IntMath;
import com.google.common.primitives.Ints;
import com.google.common.primitives.Longs;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.snapshot.BinderTransactions;
import dev.binderwatch.snapshot.BinderTransactions.Buffers;
import dev.binderwatch.snapshot.BinderTransactions.Call;
import dev.binderwatch.snapshot.BinderTransactions.Endpoint;
import dev.binderwatch.snapshot.BinderTransactions.OnewayQueue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The rows on calls and buffers, which the kernel's {@code state}, {@code proc/PID} and {@code transactions} share. */
final class TransactionRows {
    /** Kernels before Android 8 have only this context, and do not name it. */
    static final String DEFAULT_CONTEXT = "binder";

    static final String CONTEXT = "context ";

    private static final int ONEWAY_FLAG = 1;
    private static final int LONGEST_ROW = 400;
    /** The Rust driver prints no pointer after the id and no thread after "to", and upstream no priority. */
    private static final Pattern TRANSACTION = Pattern.compile(
            "(?<kind>outgoing|incoming|pending|pending async|bad) transaction (?<id>-?\\d{1,18}): +(?:\\S+ +)?"
                    + "from (?<from>\\d{1,9}):(?<fromThread>\\d{1,9}) to (?<to>\\d{1,9})(?::(?<toThread>\\d{1,9}))? "
                    + "code (?<code>\\p{XDigit}{1,8}) flags (?<flags>\\p{XDigit}{1,8}) ");

    /** What a row on a call has in any form. */
    private static final Pattern ON_A_CALL = Pattern.compile("transaction -?\\d|from \\d+:\\d+ to \\d");

    final UnknownRow unknown = new UnknownRow();

    private final Map<Integer, Call> calls = new LinkedHashMap<>();
    private final Map<String, Block> blocks = new LinkedHashMap<>();
    private @Nullable Block block;
    private int pid = -1;
    private int thread;
    private String context = DEFAULT_CONTEXT;

    /** The rows of one process in one context. */
    private static final class Block {
        final int pid;
        final String context;
        final List<Queued> queue = new ArrayList<>();

        /** By transaction id. Only a buffer's own row has its whole size. */
        final Map<Integer, Long> activeBytes = new HashMap<>();

        int unfreed;
        long unfreedBytes;

        /** The Rust driver's buffers, whose rows do not say which call they belong to. */
        int anonymous;

        long anonymousBytes;

        /** The calls and replies that wait to be read, each of which has one of those buffers. */
        int pending;

        long pendingBytes;

        Block(int pid, String context) {
            this.pid = pid;
            this.context = context;
        }

        int unfreed() {
            return anonymous == 0 ? unfreed : Math.max(0, Math.min(unfreed, anonymous - pending));
        }

        long unfreedBytes() {
            return anonymous == 0 ? unfreedBytes : Math.max(0, Math.min(unfreedBytes, anonymousBytes - pendingBytes));
        }
    }

    /** A oneway call that waits, either for a thread or behind an earlier call to the same object. */
    private record Queued(
            int id, int sender, long bytes, @Nullable Long ageMillis, boolean waitsForThread) {}

    /** Takes any line of such a text. */
    void accept(Line line) {
        if (GraphSection.pidOf(line) >= 0) {
            enter(GraphSection.pidOf(line), DEFAULT_CONTEXT);
        } else if (line.startsWith(CONTEXT)) {
            enter(pid, contextOf(line));
        } else if (line.startsWith("thread ")) {
            thread = Math.max(0, line.intAt("thread ".length()));
        } else if (pid >= 0 && line.startsWith("buffer ")) {
            readBuffer(line);
        } else if (pid >= 0 && !line.startsWith("node ") && !line.startsWith("ref ")) {
            readTransaction(line);
        }
    }

    static String contextOf(Line line) {
        return line.text(CONTEXT.length(), line.wordEnd(CONTEXT.length()));
    }

    /** If the text has the same process and context twice, the later copy stands. */
    void enter(int nextPid, String nextContext) {
        pid = nextPid;
        context = nextContext;
        block = null;
        thread = 0;
    }

    private void readBuffer(Line line) {
        Long id = Longs.tryParse(line.text("buffer ".length(), line.indexOf(':', 0)));
        if (line.indexOf(" delivered", 0) >= 0) {
            block().unfreed++;
            block().unfreedBytes += bytes(line);
        } else if (line.indexOf(" active", 0) >= 0 && id != null) {
            block().activeBytes.put(id.intValue(), bytes(line));
        } else if (line.endsWith("allocated") || line.endsWith("reserved")) {
            block().anonymous++;
            block().anonymousBytes += bytes(line);
            if (line.endsWith("allocated")) {
                block().unfreed++;
                block().unfreedBytes += bytes(line);
            }
        } else {
            unknown.note(line);
        }
    }

    private void readTransaction(Line line) {
        Matcher row = TRANSACTION.matcher(line.text(0, LONGEST_ROW));
        if (!row.lookingAt()) {
            if (row.usePattern(ON_A_CALL).find(0)) {
                unknown.note(line);
            }
            return;
        }
        String kind = row.group("kind");
        boolean rust = row.group("toThread") == null;
        if (rust && kind.startsWith("pending")) {
            block().pending++;
            block().pendingBytes += bytes(line);
        }
        int id = (int) Long.parseLong(row.group("id"));
        Endpoint from = new Endpoint(number(row, "from"), number(row, "fromThread"));
        boolean oneway = (Long.parseLong(row.group("flags"), 16) & ONEWAY_FLAG) != 0;
        if (oneway && kind.startsWith("pending")) {
            block().queue.add(new Queued(id, from.pid(), bytes(line), ageMillis(line), kind.equals("pending")));
        } else if (!oneway && isAwaited(from, rust, line) && !kind.equals("bad")) {
            // The Rust driver shows a call's handler only by listing the call under that thread.
            boolean handled = kind.equals("incoming");
            Endpoint to = new Endpoint(number(row, "to"), !rust ? number(row, "toThread") : handled ? thread : 0);
            if (!rust || handled || !calls.containsKey(id)) {
                calls.put(id, new Call(id, from, to, Long.parseLong(row.group("code"), 16), ageMillis(line)));
            }
        }
    }

    /**
     * Nobody waits for a reply on its way, or for a call whose sender has died. The C drivers print both as from thread
     * 0, and the Rust driver prints a reply without a node.
     */
    private static boolean isAwaited(Endpoint from, boolean rust, Line line) {
        return from.thread() > 0 && (!rust || line.indexOf(" node ", 0) >= 0);
    }

    private static @Nullable Long ageMillis(Line line) {
        int index = line.after(" elapsed ", 0);
        long age = line.has(line.skipDigits(index), "ms") ? line.longAt(index) : -1;
        return age < 0 ? null : Long.valueOf(age);
    }

    private static int number(Matcher row, String group) {
        return Integer.parseInt(row.group(group));
    }

    /** {@code size DATA:OFFSETS[:EXTRA]}. The driver rounds each up to 8 bytes, and gives an empty Parcel 8. */
    private static long bytes(Line line) {
        long sum = 0;
        int index = line.after(" size ", 0);
        for (; line.isDigit(index); index = line.skipDigits(index) + 1) {
            sum += (line.intAt(index) + 7L) / 8 * 8;
        }
        return Math.max(8, sum);
    }

    private Block block() {
        if (block == null) {
            block = new Block(pid, context);
            blocks.put(pid + " " + context, block);
        }
        return block;
    }

    boolean isEmpty() {
        return calls.isEmpty() && blocks.isEmpty();
    }

    BinderTransactions result(boolean whole) {
        List<Buffers> buffers = blocks.values().stream()
                .map(each -> new Buffers(
                        each.pid, each.context, each.unfreed(), Ints.saturatedCast(each.unfreedBytes()), queueOf(each)))
                .toList();
        return new BinderTransactions(whole, List.copyOf(calls.values()), buffers);
    }

    private static @Nullable OnewayQueue queueOf(Block block) {
        if (block.queue.isEmpty()) {
            return null;
        }
        long total = 0;
        Map<Integer, Integer> bySender = new HashMap<>();
        for (Queued call : block.queue) {
            long bytes = block.activeBytes.getOrDefault(call.id, call.bytes);
            total += bytes;
            if (call.sender > 0) {
                bySender.merge(call.sender, Ints.saturatedCast(bytes), IntMath::saturatedAdd);
            }
        }
        int first = block.queue.get(0).id;
        Comparator<Queued> byArrival = Comparator.comparingInt(call -> call.id - first);
        Queued oldest = Collections.min(block.queue, byArrival);
        return new OnewayQueue(
                block.queue.size(),
                Ints.saturatedCast(total),
                oldest.id,
                Collections.max(block.queue, byArrival).id,
                oldest.ageMillis,
                bySender,
                oldest.waitsForThread);
    }
}
