package dev.binderwatch.lab.sim;

import dev.binderwatch.lab.sim.Moment.App;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** A simulated phone's kernel binder files. */
final class KernelText {
    private static final int SYSTEM_NODES = 260;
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

    static String stats(Moment now, boolean counters) {
        List<App> apps = now.apps();
        int refs = now.systemProxies() + apps.stream().mapToInt(App::held).sum();
        StringBuilder text = new StringBuilder(
                "binder stats:\nproc: active " + (apps.size() + 1) + " total 900\nref: active " + refs + " total "
                        + (refs + now.tick()) + "\ntransaction: active 1 total " + (9_000 + now.tick()) + "\n");
        apps.forEach(app -> block(text, app.pid(), app.served(), app.held(), buffers(app), counters));
        block(text, now.systemPid(), SYSTEM_NODES + now.handedOut(), now.systemProxies(), 1, counters);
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

    static String transactions(Moment now) {
        StringBuilder text = new StringBuilder("binder transactions:\n");
        now.apps().stream()
                .filter(app -> buffers(app) > 0)
                .forEach(app -> text.append("proc " + app.pid() + "\ncontext binder\n" + bufferRows(app)));
        return text + "proc " + now.systemPid() + "\ncontext binder\n" + longPoll(now);
    }

    private static String bufferRows(App app) {
        return ("  buffer " + app.pid() + ": 0000000000000000 size 4:0:0 delivered\n").repeat(buffers(app));
    }

    /** Healthy devices have a call that stands for as long as they run. */
    private static String longPoll(Moment now) {
        return "  thread 1410: l 02 need_return 0 tr 0\n    incoming transaction 77: 0000000000000000 from 1000:1004 to "
                + now.systemPid()
                + ":1410 code 4 flags 10 pri 0:120 r1 node 1 size 44:0 data 0000000000000000\n  buffer 77: 0000000000000000 size 44:0:0 active\n";
    }

    static String state(Moment now) {
        int leakBase = 100_000_000 + now.life() % 5_000 * 200_000;
        int cycleBase = leakBase + 100_000;
        List<App> apps = now.apps();
        StringBuilder text = new StringBuilder("binder state:\n" + (now.deadLeaked() > 0 ? "dead nodes:\n" : ""));
        StringBuilder systemRefs = new StringBuilder();
        for (int i = 0; i < now.deadLeaked(); i++) {
            node(text, leakBase + i, " " + now.systemPid());
            ref(systemRefs, leakBase + i, "dead ");
        }
        StringBuilder[] holders =
                Stream.generate(StringBuilder::new).limit(SYSTEM_NODES).toArray(StringBuilder[]::new);
        for (App app : apps) {
            boolean culprit = app.pid() == now.culpritPid();
            int own = app.served() - (culprit ? now.liveLeaked() : 0);
            int held = app.held() - (culprit ? now.handedOut() : 0);
            text.append("proc ")
                    .append(app.pid())
                    .append("\ncontext binder\n  thread ")
                    .append(app.pid())
                    .append(": l 00 need_return 0 tr 0\n");
            for (int i = 0; i < app.served(); i++) {
                int id = i < own ? app.pid() * 1_000 + i : leakBase + now.deadLeaked() + i - own;
                node(text, id, " " + now.systemPid());
                ref(systemRefs, id, "");
            }
            for (int i = 0; i < app.held(); i++) {
                ref(text, i < held ? i + 1 : cycleBase + i - held, "");
                if (i < held) {
                    holders[i].append(' ').append(app.pid());
                }
            }
            text.append(bufferRows(app));
        }
        text.append("proc ").append(now.systemPid()).append("\ncontext binder\n");
        for (int i = 0; i < SYSTEM_NODES; i++) {
            node(text, i + 1, holders[i].toString());
        }
        for (int i = 0; i < now.handedOut(); i++) {
            node(text, cycleBase + i, " " + now.culpritPid());
        }
        return text.append(systemRefs).append(longPoll(now)).toString();
    }

    private static void node(StringBuilder text, int id, String holders) {
        String address = HexFormat.of().toHexDigits(0x70_0000_0000L + id * 64L);
        long count = holders.chars().filter(c -> c == ' ').count();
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
                .append(holders.isEmpty() ? "" : " proc")
                .append(holders)
                .append('\n');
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
