package dev.binderwatch.detect.readings;

import dev.binderwatch.counter.Limits;
import dev.binderwatch.leak.Apps;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.snapshot.Uids;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Who is who on a device: names and uids by pid, and the one pid that each name now stands for. */
public final class Identities implements Apps {

    /** The kernel keeps this much of a process's name, and traces may have no more. */
    private static final int SHORT_NAME = 15;

    private static final int MAX_REMEMBERED = 2_000;

    private final Map<Integer, String> names = new HashMap<>();
    private final Map<String, Integer> pids = new HashMap<>();
    private final Set<String> natives = new HashSet<>();
    private final LinkedHashMap<String, Integer> uids = new LinkedHashMap<>();
    private final Map<Integer, List<String>> packages = new HashMap<>();

    private final AppLives lives = new AppLives();

    /** The names of processes that have ended, since a crash is read only after its process has gone. */
    private final LinkedHashMap<Integer, String> departed = new LinkedHashMap<>();

    private @Nullable Build build;
    private int leastSdk;
    private boolean everyoneListed;
    private double listedAt;

    /** As a checkpoint holds it. The order of {@code uids}, {@code starts} and {@code departed} is the oldest first. */
    public record Saved(
            Map<Integer, String> names,
            Map<String, Integer> pids,
            Set<String> natives,
            Map<String, Integer> uids,
            Map<Integer, List<String>> packages,
            Map<String, List<Double>> starts,
            @Nullable Map<String, Double> ends,
            Map<Integer, String> departed,
            @Nullable Build build,
            int leastSdk,
            boolean everyoneListed,
            double listedAt) {}

    public Saved save() {
        return new Saved(
                new TreeMap<>(names),
                new TreeMap<>(pids),
                new TreeSet<>(natives),
                new LinkedHashMap<>(uids),
                new TreeMap<>(packages),
                lives.starts(),
                lives.ends(),
                new LinkedHashMap<>(departed),
                build,
                leastSdk,
                everyoneListed,
                listedAt);
    }

    public static Identities restore(Saved saved) {
        Identities restored = new Identities();
        restored.names.putAll(saved.names());
        restored.pids.putAll(saved.pids());
        restored.natives.addAll(saved.natives());
        restored.uids.putAll(saved.uids());
        restored.packages.putAll(saved.packages());
        restored.lives.restore(saved.starts(), saved.ends());
        restored.departed.putAll(saved.departed());
        restored.build = saved.build();
        restored.leastSdk = saved.leastSdk();
        restored.everyoneListed = saved.everyoneListed();
        restored.listedAt = saved.listedAt();
        return restored;
    }

    public void forgetBoot() {
        departed.putAll(names);
        names.clear();
        pids.clear();
        everyoneListed = false;
    }

    public void learn(Snapshot snapshot, double now) {
        build = snapshot.build() != null ? snapshot.build() : build;
        leastSdk = Math.max(leastSdk, Limits.leastSdkOf(snapshot));
        if (snapshot.packages() != null) {
            packages.putAll(snapshot.packages().byUid());
        }
        if (snapshot.proxies() != null) {
            snapshot.proxies().byUid().forEach((uid, row) -> {
                if (!row.packages().isEmpty()) {
                    packages.put(uid, row.packages());
                }
            });
        }
        Set<Integer> binderUsers = binderUsers(snapshot);
        ProcessTable table = snapshot.processes();
        if (table != null || !binderUsers.isEmpty()) {
            Set<Integer> alive = new HashSet<>(binderUsers);
            alive.addAll(table == null ? Set.of() : table.byPid().keySet());
            retain(alive);
            everyoneListed = true;
            listedAt = now;
        }
        if (table != null) {
            learnTable(snapshot, table);
        }
        Set<Integer> mentioned = new TreeSet<>(binderUsers);
        mentioned.addAll(snapshot.objects().keySet());
        mentioned.addAll(snapshot.globals().keySet());
        mentioned.addAll(snapshot.counters().keySet());
        mentioned.addAll(snapshot.descriptors().keySet());
        if (snapshot.transactions() != null) {
            snapshot.transactions().buffers().forEach(buffer -> mentioned.add(buffer.pid()));
        }
        mentioned.addAll(
                snapshot.graph() == null ? Set.of() : snapshot.graph().byPid().keySet());
        mentioned.addAll(
                snapshot.services() == null || everyoneListed
                        ? Set.of()
                        : snapshot.services().processNames().keySet());
        mentioned.stream()
                .filter(pid -> table == null || !table.byPid().containsKey(pid))
                .forEach(pid -> learnUnlisted(snapshot, pid));
        choosePids(snapshot, now);
        lives.forgetAllBut(MAX_REMEMBERED);
        trim(uids);
        trim(departed);
    }

    private static Set<Integer> binderUsers(Snapshot snapshot) {
        Set<Integer> users = new HashSet<>(
                snapshot.stats() == null ? Set.of() : snapshot.stats().byPid().keySet());
        if (snapshot.graph() != null && snapshot.graph().whole()) {
            users.addAll(snapshot.graph().byPid().keySet());
        }
        return users;
    }

    private void retain(Set<Integer> alive) {
        names.entrySet().removeIf(entry -> {
            boolean gone = !alive.contains(entry.getKey());
            if (gone) {
                departed.put(entry.getKey(), entry.getValue());
            }
            return gone;
        });
    }

    private void learnTable(Snapshot snapshot, ProcessTable table) {
        natives.clear();
        for (ProcessInfo process : table.byPid().values()) {
            if (process.name().startsWith("[") || Objects.equals(process.parentPid(), 2)) {
                continue; // a kernel thread
            }
            Integer uid = process.uid();
            String name = ProcessInfo.inUserOf(snapshot.nameOf(process.pid()), uid);
            names.put(process.pid(), name);
            if (uid != null) {
                uids.remove(name);
                uids.put(name, uid);
            }
            if ((Objects.equals(table.runsJava(process), false) && !name.contains("."))
                    || name.startsWith("/")
                    || name.contains("@")) {
                natives.add(name);
            }
        }
    }

    private void learnUnlisted(Snapshot snapshot, int pid) {
        String name = snapshot.knownName(pid);
        if (name == null) {
            names.putIfAbsent(pid, ProcessInfo.unnamed(pid));
        } else if (!isKnownAs(pid, name)) {
            // Without a process list, a name under a new pid is the only sign that the old one has gone. In a trace it
            // is no sign: the old one may be quiet, and the new one another user's.
            Integer before = pids.get(name);
            boolean listWillTell = everyoneListed && snapshot.counters().containsKey(pid);
            if (before != null && before != pid && snapshot.knownName(before) == null && !listWillTell) {
                names.remove(before);
                departed.put(before, name);
            }
            names.put(pid, name);
        }
    }

    private boolean isKnownAs(int pid, String name) {
        String known = ProcessInfo.withoutUser(names.getOrDefault(pid, ""));
        return known.equals(name) || (name.length() == SHORT_NAME && known.contains(name));
    }

    /** Of several processes with one name, series follow the same one until another holds far more. */
    private void choosePids(Snapshot snapshot, double now) {
        pids.entrySet().removeIf(entry -> {
            boolean gone = !entry.getKey().equals(names.get(entry.getValue()));
            if (gone) {
                lives.ended(entry.getKey(), now);
            }
            return gone;
        });
        names.forEach((pid, name) -> {
            Integer held = pids.get(name);
            if (held == null) {
                lives.started(name, now);
            }
            if (held == null || (!held.equals(pid) && SameNameProcesses.outweighs(snapshot, pid, held))) {
                pids.put(name, pid);
            }
        });
    }

    public AppLives lives() {
        return lives;
    }

    private static void trim(Map<?, ?> oldestFirst) {
        for (Iterator<?> keys = oldestFirst.keySet().iterator(); oldestFirst.size() > MAX_REMEMBERED; keys.remove()) {
            keys.next();
        }
    }

    @Nullable
    public Build build() {
        return build;
    }

    /** The oldest release that can have written what has been read, for when the build is not known. */
    public int leastSdk() {
        return leastSdk;
    }

    public boolean isNewBuild(@Nullable Build next) {
        return build != null
                && build.id() != null
                && next != null
                && next.id() != null
                && !build.id().equals(next.id());
    }

    public String nameOf(int pid) {
        String name = names.get(pid);
        return name != null ? name : ProcessInfo.unnamed(pid);
    }

    /** The name of a process that may have died, as one that wrote a crash has. */
    @Nullable
    public String nameOfWriter(int pid) {
        return names.containsKey(pid) ? names.get(pid) : departed.get(pid);
    }

    @Nullable
    public Integer pidOf(String name) {
        return pids.get(name);
    }

    /** Whether this is the process that is followed under its name, which several may share. */
    public boolean represents(int pid) {
        return Objects.equals(pids.get(nameOf(pid)), pid);
    }

    /** The processes of a name's package, in that name's user. */
    @Override
    public List<Integer> pidsOfApp(String name) {
        String app = ProcessInfo.packageOf(name);
        return names.entrySet().stream()
                .filter(entry -> entry.getValue().startsWith(app)
                        && ProcessInfo.packageOf(entry.getValue()).equals(app)
                        && ProcessInfo.userOf(entry.getValue()) == ProcessInfo.userOf(name))
                .map(Map.Entry::getKey)
                .sorted()
                .toList();
    }

    /** Whether several processes have the name, as isolated ones can, each with a uid of its own. */
    @Override
    public boolean isShared(String name) {
        return names.values().stream().filter(name::equals).count() > 1;
    }

    public boolean isAlive(int pid) {
        return names.containsKey(pid);
    }

    /** Whether the processes have been listed since then. Always true of a device that has never listed them. */
    public boolean isCurrentAt(double seconds) {
        return !everyoneListed || listedAt >= seconds;
    }

    public boolean isGone(String name) {
        return everyoneListed && !pids.containsKey(name);
    }

    @Override
    public boolean isNative(String name) {
        return natives.contains(name);
    }

    @Override
    @Nullable
    public Integer uidOf(String name) {
        return uids.get(name);
    }

    /** The package or process that a uid stands for; null where several share it, since any choice would be a guess. */
    @Override
    @Nullable
    public String nameOfUid(int uid) {
        List<String> sharing = packages.getOrDefault(uid, packages.getOrDefault(uid % Uids.PER_USER, List.of()));
        if (sharing.size() == 1) {
            return sharing.get(0);
        }
        List<String> running = uids.entrySet().stream()
                .filter(entry -> entry.getValue() == uid)
                .map(entry -> ProcessInfo.packageOf(entry.getKey()))
                .distinct()
                .toList();
        return running.size() == 1 && uid % Uids.PER_USER != Limits.SYSTEM_UID ? running.get(0) : null;
    }
}
