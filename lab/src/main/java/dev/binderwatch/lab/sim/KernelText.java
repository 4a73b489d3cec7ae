package dev.binderwatch.lab.sim;

import dev.binderwatch.lab.sim.Moment.App;
import dev.binderwatch.lab.sim.PhoneState.Node;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** A simulated phone's kernel binder files. */
final class KernelText {

    private static final List<String> COUNTERS = List.of(
            "BC_TRANSACTION",
            "BC_REPLY",
            "BC_FREE_BUFFER",
            "BC_INCREFS",
            "BC_ACQUIRE",
            "BC_RELEASE",
            "BC_DECREFS",
            "BC_INCREFS_DONE",
            "BC_ACQUIRE_DONE",
            "BC_ENTER_LOOPER",
            "BR_TRANSACTION",
            "BR_REPLY",
            "BR_TRANSACTION_COMPLETE",
            "BR_INCREFS",
            "BR_ACQUIRE",
            "BR_RELEASE",
            "BR_DECREFS",
            "BR_SPAWN_LOOPER");

    private KernelText() {}

    static String stats(PhoneState now, boolean counters) {
        List<App> apps = now.apps();
        App system = now.system();
        int refs = system.held() + apps.stream().mapToInt(App::held).sum();
        StringBuilder text = new StringBuilder(
                "binder stats:\nproc: active " + (apps.size() + 1) + " total 900\nref: active " + refs + " total "
                        + (refs + now.tick()) + "\ntransaction: active 1 total " + (9_000 + now.tick()) + "\n");
        apps.forEach(app -> block(text, app.pid(), app.served(), app.held(), buffers(app), counters));
        block(text, system.pid(), system.served(), system.held(), 1, counters);
        return text.toString();
    }

    private static void block(StringBuilder text, int pid, int nodes, int refs, int buffers, boolean counters) {
        text.append("proc ").append(pid).append("\ncontext binder\n");
        text.append(counters ? "  threads: 4\n  requested threads: 0+3/15\n  ready threads 4\n" : "");
        text.append("  free async space 520192\n  nodes: ")
                .append(nodes)
                .append("\n  refs: ")
                .append(refs)
                .append(" s ")
                .append(refs)
                .append(" w ")
                .append(refs)
                .append("\n  buffers: ")
                .append(buffers)
                .append('\n');
        if (counters) {
            text.append("  pending transactions: 0\n");
            COUNTERS.forEach(name -> text.append("  ")
                    .append(name)
                    .append(": ")
                    .append(pid + refs)
                    .append('\n'));
        }
    }

    /** A third of the apps hold one Parcel for good, about as on real devices. */
    private static int buffers(App app) {
        return app.pid() % 3 == 0 ? 1 : 0;
    }

    static String transactions(PhoneState now) {
        StringBuilder text = new StringBuilder("binder transactions:\n");
        now.apps().stream()
                .filter(app -> buffers(app) > 0)
                .forEach(app -> text.append("proc " + app.pid() + "\ncontext binder\n" + bufferRows(app)));
        return text + "proc " + now.system().pid() + "\ncontext binder\n" + longPoll(now);
    }

    private static String bufferRows(App app) {
        return ("  buffer " + app.pid() + ": 0000000000000000 size 4:0:0 delivered\n").repeat(buffers(app));
    }

    /** Healthy devices have a call that stands for as long as they run. */
    private static String longPoll(PhoneState now) {
        int caller = now.apps().stream().findFirst().map(App::pid).orElse(1);
        return "  thread 1410: l 02 need_return 0 tr 0\n    incoming transaction 77: 0000000000000000 from "
                + caller + ":" + (caller + 4) + " to " + now.system().pid()
                + ":1410 code 4 flags 10 pri 0:120 r1 node 1 size 44:0 data 0000000000000000\n  buffer 77: 0000000000000000 size 44:0:0 active\n";
    }

    static String state(PhoneState now) {
        Map<Integer, StringBuilder> nodes = new HashMap<>();
        Map<Integer, StringBuilder> refs = new HashMap<>();
        for (Node node : now.nodes()) {
            node(rowsOf(nodes, node.ownerPid()), node);
            node.holderPids().forEach(pid -> ref(rowsOf(refs, pid), node.id(), node.ownerPid() == 0 ? "dead " : ""));
        }
        StringBuilder text =
                new StringBuilder("binder state:\n" + (nodes.containsKey(0) ? "dead nodes:\n" + nodes.get(0) : ""));
        for (App app : now.apps()) {
            text.append("proc " + app.pid() + "\ncontext binder\n  thread " + app.pid() + ": l 00 need_return 0 tr 0\n")
                    .append(rowsOf(nodes, app.pid()))
                    .append(rowsOf(refs, app.pid()))
                    .append(bufferRows(app));
        }
        int system = now.system().pid();
        return text.append("proc " + system + "\ncontext binder\n")
                .append(rowsOf(nodes, system))
                .append(rowsOf(refs, system))
                .append(longPoll(now))
                .toString();
    }

    private static StringBuilder rowsOf(Map<Integer, StringBuilder> byPid, int pid) {
        return byPid.computeIfAbsent(pid, unused -> new StringBuilder());
    }

    private static void node(StringBuilder text, Node node) {
        int id = node.id();
        String address = HexFormat.of().toHexDigits(0x70_0000_0000L + id * 64L);
        int count = node.holderPids().size();
        text.append("  node ")
                .append(id)
                .append(": u")
                .append(address)
                .append(" c")
                .append(address)
                .append(" pri 0:139 hs 1 hw 1 ls 0 lw 0 is ")
                .append(count)
                .append(" iw ")
                .append(count)
                .append(" tr 1")
                .append(count == 0 ? "" : " proc");
        node.holderPids().forEach(pid -> text.append(' ').append(pid));
        text.append('\n');
    }

    private static void ref(StringBuilder text, int node, String dead) {
        text.append("  ref ")
                .append(node + 1)
                .append(": desc ")
                .append(node % 50_000)
                .append(' ')
                .append(dead)
                .append("node ")
                .append(node)
                .append(" s 1 w 1 d 0000000000000000\n");
    }
}
