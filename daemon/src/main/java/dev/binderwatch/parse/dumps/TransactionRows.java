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
    private static final Pattern TRANSACTION =
            Pattern.compile("(?<kind>outgoing|incoming|pending|pending async) transaction (?<id>-?\\d{1,10}): \\S+ +"
                    + "from (?<from>\\d{1,9}):(?<fromThread>\\d{1,9}) to (?<to>\\d{1,9}):(?<toThread>\\d{1,9}) "
                    + "code (?<code>\\p{XDigit}{1,8}) flags (?<flags>\\p{XDigit}{1,8}) pri ");

    private final Map<Integer, Call> calls = new LinkedHashMap<>();
    private final Map<String, Block> blocks = new LinkedHashMap<>();
    private @Nullable Block block;
    private int pid = -1;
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

        Block(int pid, String context) {
            this.pid = pid;
            this.context = context;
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
        } else if (pid >= 0 && line.startsWith("buffer ")) {
            readBuffer(line);
        } else if (pid >= 0
                && (line.startsWith("pending ") || line.startsWith("outgoing ") || line.startsWith("incoming "))) {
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
    }

    private void readBuffer(Line line) {
        Long id = Longs.tryParse(line.text("buffer ".length(), line.indexOf(':', 0)));
        if (line.endsWith(" delivered")) {
            block().unfreed++;
            block().unfreedBytes += bytes(line);
        } else if (line.endsWith(" active") && id != null) {
            block().activeBytes.put(id.intValue(), bytes(line));
        }
    }

    private void readTransaction(Line line) {
        Matcher row = TRANSACTION.matcher(line.text(0, LONGEST_ROW));
        if (!row.lookingAt()) {
            return;
        }
        int id = (int) Long.parseLong(row.group("id"));
        Endpoint from = endpoint(row, "from");
        boolean oneway = (Long.parseLong(row.group("flags"), 16) & ONEWAY_FLAG) != 0;
        if (oneway && row.group("kind").startsWith("pending")) {
            block().queue
                    .add(new Queued(
                            id,
                            from.pid(),
                            bytes(line),
                            ageMillis(line),
                            row.group("kind").equals("pending")));
        } else if (!oneway && from.thread() > 0) {
            // A reply on its way, and a call whose sender has died, come from thread 0. Nobody waits for those.

            long code = Long.parseLong(row.group("code"), 16);
            calls.put(id, new Call(id, from, endpoint(row, "to"), code, ageMillis(line)));
        }
    }

    private static @Nullable Long ageMillis(Line line) {
        int index = line.after(" elapsed ", 0);
        long age = line.has(line.skipDigits(index), "ms") ? line.longAt(index) : -1;
        return age < 0 ? null : Long.valueOf(age);
    }

    private static Endpoint endpoint(Matcher row, String end) {
        return new Endpoint(Integer.parseInt(row.group(end)), Integer.parseInt(row.group(end + "Thread")));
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
                        each.pid, each.context, each.unfreed, Ints.saturatedCast(each.unfreedBytes), queueOf(each)))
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
