package dev.binderwatch.parse.dumps;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.IntIntHashMap;
import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.snapshot.BinderGraph;
import dev.binderwatch.snapshot.NodeIds;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The kernel's {@code state} and {@code proc/PID} files, from the C drivers and the Rust one. */
final class GraphSection implements Section {
    private static final long NO_ID = Long.MIN_VALUE;

    private final boolean whole;
    private final boolean headed;
    private final List<Snapshot> earlier = new ArrayList<>();
    private TransactionRows transactions = new TransactionRows();
    private final Map<Integer, Holder> holders = new TreeMap<>();
    private final Set<String> blocks = new HashSet<>();
    private @Nullable Holder holder;
    private int deadNodes;
    private int holdersNamed;
    private long holdersUnjoined;
    private int understood;
    private boolean sawNode;
    private boolean rust;
    private boolean lastBlockEmpty;
    private @Nullable String cut;

    /** The lines of one pid, over all its contexts. */
    private static final class Holder {
        final int pid;
        final IntArrayList nodes = new IntArrayList();
        final IntArrayList live = new IntArrayList();
        final IntArrayList dead = new IntArrayList();

        Holder(int pid) {
            this.pid = pid;
        }
    }

    /** {@code headed} is false if the text lacks the heading that says which file it is. */
    GraphSection(boolean whole, boolean headed) {
        this.whole = whole;
        this.headed = headed;
    }

    /** The pid of a {@code proc PID} line, or -1. */
    static int pidOf(Line line) {
        return line.startsWith("proc ") && line.skipDigits(5) == line.length() ? line.intAt(5) : -1;
    }

    @Override
    public Source source() {
        return onlyTransactions() ? Source.BINDER_TRANSACTIONS : Source.BINDER_STATE;
    }

    /** An ANR file quotes one process's rows of {@code transactions}. They look like a state that lists no refs. */
    private boolean onlyTransactions() {
        return !headed
                && !whole
                && (!sawNode || !transactions.isEmpty())
                && holders.values().stream().allMatch(each -> each.live.isEmpty() && each.dead.isEmpty());
    }

    /** {@code proc/PID} repeats its heading for each context. */
    @Override
    public boolean continuesWith(Section next) {
        return !whole && next instanceof GraphSection graph && !graph.whole;
    }

    @Override
    public boolean accept(Line line) {
        if (line.startsWith("ref ")) {
            readRefs(line);
        } else if (line.startsWith("node ")) {
            readNode(line);
        } else {
            transactions.accept(line);
            readOther(line);
        }
        return true;
    }

    private void readOther(Line line) {
        if (pidOf(line) >= 0) {
            holder = holders.computeIfAbsent(pidOf(line), Holder::new);
            lastBlockEmpty = !line.terminated();
        } else if (line.startsWith("context ") && holder != null) {
            startContext(holder, line.text());
        } else if (line.startsWith("thread ")) {
            understood++;
        } else if (!line.terminated()
                && Stream.of("ref ", "node ", "proc ", "context ", "thread ")
                        .anyMatch(word -> word.startsWith(line.excerpt()))) {
            cut = "it ends inside a line";
        } else if (line.startsWith("threads: ")) {
            // The rows of `stats` without their heading.
            understood = Integer.MIN_VALUE;
        }
    }

    private void startContext(Holder of, String context) {
        understood++;
        if (!blocks.add(of.pid + context) && !whole) {
            // The same process was saved again, which starts another copy of the dump.
            Optional.ofNullable(result()).ifPresent(earlier::add);
            blocks.clear();
            blocks.add(of.pid + context);
            holder = new Holder(of.pid);
            holders.clear();
            holders.put(of.pid, holder);
            transactions = new TransactionRows();
            transactions.enter(of.pid, context.substring("context ".length()));
        }
    }

    @Override
    public List<Snapshot> earlierResults() {
        return earlier;
    }

    private void readNode(Line line) {
        long id = idAt(line, 5);
        if (id == NO_ID) {
            if (!line.startsWith("node work")) {
                transactions.unknown.note(line);
            }
            return;
        }
        understood++;
        if (holder == null) {
            deadNodes++;
        } else {
            holder.nodes.add((int) id);
        }
        // The line ends "iw N", "tr N", "cw N" or "proc PID...".
        int index = line.length() - 1;
        int numbers = 0;
        for (; line.isDigit(index) || line.at(index) == ' '; index--) {
            numbers += line.at(index) == ' ' ? 1 : 0;
        }
        if (line.has(index - 3, "proc")) {
            holdersNamed += numbers;
        }
        if (!sawNode) {
            sawNode = true;
            rust = line.indexOf(" cs ", 0) >= 0;
        }
        if (numbers == 0
                || !line.isDigit(line.length() - 1)
                || (!line.terminated() && line.indexOf(rust ? " cw " : " iw ", 0) < 0)) {
            broken(line);
        }
    }

    /** One ref from a C driver; from the Rust driver, all refs of the process and whatever it printed next. */
    private void readRefs(Line line) {
        int index = 0;
        do {
            int desc = line.indexOf(':', index) + ": desc ".length();
            int target = line.skipDigits(desc) + 1;
            boolean dead = line.has(target, "dead ");
            int node = target + (dead ? "dead node " : "node ").length();
            long id = line.has(node - 5, "node ") && desc > index ? idAt(line, node) : NO_ID;
            int strong = line.skipDigits(node + 1);
            int weak = line.skipDigits(strong + 3);
            if (id == NO_ID
                    || holder == null
                    || !line.has(strong, " s ")
                    || !line.has(weak, " w ")
                    || !line.isDigit(weak + 3)) {
                broken(line);
                return;
            }
            (dead ? holder.dead : holder.live).add((int) id);
            understood++;
            index = line.skipBlanks(line.skipDigits(weak + 3));
        } while (line.has(index, "ref "));
        if (line.has(index, "d ")) {
            return;
        }
        if (Refusals.driverFailedIn(line, index)) {
            cut = "the driver failed to generate it";
        } else if (line.has(index, "proc ") && line.intAt(index + 5) >= 0) {
            holder = holders.computeIfAbsent(line.intAt(index + 5), Holder::new);
            transactions.enter(holder.pid, TransactionRows.DEFAULT_CONTEXT);
        } else if (index < line.length() && (rust || line.has(index, "pending ") || line.has(index, "buffer "))) {
            transactions.accept(line.from(index));
        } else if (!line.terminated() && sawNode && !rust) {
            broken(line);
        }
    }

    /** The C drivers print ids as signed 32-bit numbers, which wrap after two billion transactions. */
    private static long idAt(Line line, int index) {
        boolean negative = line.at(index) == '-';
        long value = line.longAt(negative ? index + 1 : index);
        return value < 0 ? NO_ID : negative ? -value : value;
    }

    private void broken(Line line) {
        cut = line.terminated() ? "this line is incomplete: " + line.excerpt() : "it ends inside a line";
    }

    @Override
    public @Nullable String unknownRow() {
        return transactions.unknown.first();
    }

    @Override
    public @Nullable Snapshot result() {
        if (holders.isEmpty() || understood <= 0) {
            return null;
        }
        if (onlyTransactions()) {
            return Snapshot.builder().transactions(transactions.result(false)).build();
        }
        IntIntHashMap owners = new IntIntHashMap(
                holders.values().stream().mapToInt(each -> each.nodes.size()).sum());
        for (Holder owner : holders.values()) {
            for (int i = 0; i < owner.nodes.size(); i++) {
                owners.put(owner.nodes.get(i), owner.pid);
            }
        }
        Map<Integer, BinderGraph.Proc> byPid = new TreeMap<>();
        holders.forEach((pid, each) -> byPid.put(pid, join(each, owners)));
        holdersUnjoined = byPid.values().stream()
                .filter(proc -> proc.unjoinedRefs().size() > 0)
                .count();
        boolean listsDeadNodes = whole && !rust;
        return Snapshot.builder()
                .graph(new BinderGraph(whole, listsDeadNodes ? Integer.valueOf(deadNodes) : null, byPid))
                .transactions(transactions.result(whole))
                .build();
    }

    private static BinderGraph.Proc join(Holder holder, IntIntHashMap owners) {
        IntIntHashMap counts = new IntIntHashMap();
        IntArrayList unjoined = new IntArrayList();
        for (int i = 0; i < holder.live.size(); i++) {
            int owner = owners.getOrDefault(holder.live.get(i), -1);
            if (owner < 0) {
                unjoined.add(holder.live.get(i));
            } else {
                counts.addTo(owner, 1);
            }
        }
        Map<Integer, Integer> byOwner = new TreeMap<>();
        for (var count : counts) {
            byOwner.put(count.key, count.value);
        }
        return new BinderGraph.Proc(
                ids(holder.nodes), holder.live.size() + holder.dead.size(), byOwner, ids(holder.dead), ids(unjoined));
    }

    private static NodeIds ids(IntArrayList list) {
        return list.isEmpty() ? NodeIds.NONE : NodeIds.copyOf(list.buffer, 0, list.size());
    }

    @Override
    public @Nullable String cut() {
        return cut == null && lastBlockEmpty ? "it ends inside a line" : cut;
    }

    /** In a whole state, each holder that a node line names has a ref line, and each live ref has a node line. */
    @Override
    public @Nullable String likelyCut() {
        int refs = holders.values().stream()
                .mapToInt(each -> each.live.size() + (rust ? 0 : each.dead.size()))
                .sum();
        int slack = Math.max(5, refs / 50);
        if (whole && holdersNamed - refs > slack) {
            return "its nodes name " + Units.count(holdersNamed, "holder") + " but it lists "
                    + Units.count(refs, "ref");
        }
        // Real states have some refs without a node. The service manager comes last, and everyone holds it.
        return whole && holdersUnjoined > Math.max(2, holders.size() / 2)
                ? "most of its processes hold nodes that it does not list"
                : null;
    }
}
