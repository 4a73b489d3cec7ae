package dev.binderwatch.cli;

import dev.binderwatch.terminal.Screen;
import dev.binderwatch.text.Threads;
import dev.binderwatch.text.UserError;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The user's command, which runs on the host as it was given and never through a shell. */
final class HostCommand {
    static final List<String> SIGNALS = List.of("TERM", "INT", "HUP");

    /** What a shell reports for a command that it cannot start. */
    private static final int CANNOT_START = 126;

    /** The time that a command has to clean up after a signal, before it is killed. */
    private static final Duration GRACE = Duration.ofSeconds(30);

    private static final Duration CHECK_EVERY = Duration.ofMillis(100);
    private static final Duration PROBE_ENDS_WITHIN = Duration.ofMillis(500);
    private static final boolean WINDOWS = File.separatorChar == '\\';

    private final List<String> words;
    private final boolean keepOffStdout;
    private final @Nullable Process interruptProbe;
    private @Nullable Process process;
    private volatile @Nullable Long signalledAt;

    /** Refuses a program that is not there, before anything is done to a device. */
    HostCommand(List<String> words, boolean keepOffStdout) {
        this.words = List.copyOf(words);
        this.keepOffStdout = keepOffStdout;
        if (!WINDOWS) {
            check(words.get(0));
        }
        interruptProbe = startInterruptProbe();
    }

    private static void check(String program) {
        try {
            List<Path> found = (program.contains("/")
                            ? Stream.of(Path.of(program))
                            : Stream.of(System.getenv()
                                            .getOrDefault("PATH", "/bin:/usr/bin")
                                            .split(":", -1))
                                    .map(folder -> Path.of(folder, program)))
                    .filter(Files::isRegularFile)
                    .toList();
            if (found.isEmpty()) {
                throw new UserError("There is no command '" + program + "'." + hint(program));
            }
            if (found.stream().noneMatch(Files::isExecutable)) {
                throw new UserError("'" + found.get(0) + "' is not executable. Run chmod +x on it.");
            }
        } catch (InvalidPathException e) {
            throw new UserError("'" + program + "' cannot be the name of a command.", e);
        }
    }

    private static String hint(String program) {
        if (Files.isRegularFile(Path.of(program))) {
            return " Write ./" + program + " for the file in this folder.";
        }
        return program.contains(" ") ? " It is not passed through a shell; for that, write -- sh -c '...'." : "";
    }

    /**
     * Runs it, with more variables in its environment, and returns its exit code.
     *
     * @throws TimeoutException if it was still running after {@code limit}; it has been stopped, with all that it started
     */
    int run(Map<String, String> environment, @Nullable Duration limit) throws InterruptedException, TimeoutException {
        ProcessBuilder builder = new ProcessBuilder(words).inheritIO();
        builder.environment().putAll(environment);
        if (keepOffStdout) {
            builder.redirectOutput(ProcessBuilder.Redirect.PIPE);
        }
        Process started;
        synchronized (this) {
            try {
                started = signalledAt == null ? builder.start() : null;
            } catch (IOException e) {
                LoggerFactory.getLogger(HostCommand.class).error("{}", e.getMessage());
                started = null;
            }
            process = started;
        }
        return started == null ? CANNOT_START : await(started, limit);
    }

    private int await(Process running, @Nullable Duration limit) throws InterruptedException, TimeoutException {
        long started = System.nanoTime();
        Thread copier = keepOffStdout ? Threads.start("command output", () -> copyToStderr(running)) : null;
        while (!running.waitFor(CHECK_EVERY.toMillis(), TimeUnit.MILLISECONDS)) {
            Long since = signalledAt;
            if (since != null && System.nanoTime() - since > GRACE.toNanos()) {
                processTree(running).forEach(ProcessHandle::destroyForcibly);
            } else if (since == null && limit != null && System.nanoTime() - started > limit.toNanos()) {
                stop(processTree(running));
                throw new TimeoutException();
            }
        }
        if (copier != null) {
            copier.join(CHECK_EVERY.toMillis()); // A server that the command left running may keep the pipe open.
        }
        return running.exitValue();
    }

    /** The processes are listed beforehand, since a child that outlives its parent can no longer be found. */
    private static void stop(List<ProcessHandle> processTree) throws InterruptedException {
        processTree.forEach(ProcessHandle::destroy);
        long asked = System.nanoTime();
        while (processTree.stream().anyMatch(HostCommand::runs) && System.nanoTime() - asked < GRACE.toNanos()) {
            Thread.sleep(CHECK_EVERY.toMillis());
        }
        processTree.stream()
                .flatMap(each -> Stream.concat(Stream.of(each), each.descendants()))
                .toList()
                .forEach(ProcessHandle::destroyForcibly);
    }

    /** In a container whose first process reaps no orphans, one that has ended stays as a zombie, which has no command. */
    private static boolean runs(ProcessHandle process) {
        return process.isAlive() && process.info().command().isPresent();
    }

    private static void copyToStderr(Process running) {
        try (InputStream output = running.getInputStream()) {
            output.transferTo(System.err);
        } catch (IOException e) {
            LoggerFactory.getLogger(HostCommand.class).debug("The command's output ended: {}", e.getMessage());
        }
    }

    /**
     * Passes a signal on to the command and what it has started, as a terminal would. Ctrl-C has reached them already
     * from the terminal itself, and a second one would break off their cleaning up.
     */
    synchronized void signal(String name) {
        boolean first = signalledAt == null;
        signalledAt = first ? Long.valueOf(System.nanoTime()) : signalledAt;
        Process running = process;
        if (running == null || !running.isAlive() || (first && name.equals("INT") && groupWasInterrupted())) {
            return;
        }
        List<ProcessHandle> processTree = processTree(running);
        if (WINDOWS || name.equals("TERM") || !kill(name, processTree)) {
            processTree.forEach(ProcessHandle::destroy);
        }
    }

    private static List<ProcessHandle> processTree(Process parent) {
        return Stream.concat(Stream.of(parent.toHandle()), parent.descendants()).toList();
    }

    /**
     * Java cannot tell who sent a signal. But Ctrl-C goes to our whole process group, so it also ends this idle child
     * process, while {@code kill} does not.
     */
    private static @Nullable Process startInterruptProbe() {
        try {
            return WINDOWS ? null : new ProcessBuilder("cat").start();
        } catch (IOException e) {
            return null;
        }
    }

    private boolean groupWasInterrupted() {
        try {
            return interruptProbe == null
                    ? Screen.onTerminal()
                    : interruptProbe.waitFor(PROBE_ENDS_WITHIN.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** Java sends only TERM and KILL. The shell's own kill is there even where procps is not. */
    private static boolean kill(String signal, List<ProcessHandle> processes) {
        List<String> line = new ArrayList<>(List.of("/bin/sh", "-c", "kill -s \"$@\"", "sh", signal));
        processes.forEach(each -> line.add(Long.toString(each.pid())));
        try {
            new ProcessBuilder(line)
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            return true;
        } catch (IOException e) {
            return false;
        }
    }
}
