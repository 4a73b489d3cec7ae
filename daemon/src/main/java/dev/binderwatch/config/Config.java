package dev.binderwatch.config;

import dev.binderwatch.finding.HealthyLoad;
import dev.binderwatch.finding.KnownIssue;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Every setting of the daemon. config/binderwatch.yaml explains each one and shows its default.
 *
 * @param every polls between reads of a source; 0 for never
 * @param extraReads reads of each source on suspicion, per 100 polls
 * @param historyBudget per device
 * @param gentle whether to force no collection and thaw no app until there is a suspect
 * @param userCadences the sources whose cadence the user has set, which is then never adapted to the device
 * @param notifyCommand the program to run for each new bug, with its arguments; empty for none
 */
public record Config(
        int adbPort,
        boolean startAdbServer,
        List<String> serials,
        Listen listen,
        @Nullable String token,
        Path dataDir,
        Duration interval,
        List<String> watch,
        Set<Allowance> allowed,
        Map<Cadence, Integer> every,
        int extraReads,
        boolean followLog,
        Duration commandTimeout,
        long maxOutput,
        long historyBudget,
        long evidenceBudget,
        long heapAnalysisMemory,
        int metricsTop,
        Rules findingRules,
        String adbHost,
        boolean gentle,
        Set<Cadence> userCadences,
        List<String> notifyCommand) {

    public static final String TOKEN_VARIABLE = "BINDERWATCH_TOKEN";

    private static final Duration SHORTEST_INTERVAL = Duration.ofMillis(100);

    /** The form of release 0.3.0. */
    public Config(
            int adbPort,
            boolean startAdbServer,
            List<String> serials,
            Listen listen,
            @Nullable String token,
            Path dataDir,
            Duration interval,
            List<String> watch,
            Set<Allowance> allowed,
            Map<Cadence, Integer> every,
            int extraReads,
            boolean followLog,
            Duration commandTimeout,
            long maxOutput,
            long historyBudget,
            long evidenceBudget,
            long heapAnalysisMemory,
            int metricsTop,
            Rules findingRules,
            String adbHost,
            boolean gentle,
            Set<Cadence> userCadences) {
        this(
                adbPort,
                startAdbServer,
                serials,
                listen,
                token,
                dataDir,
                interval,
                watch,
                allowed,
                every,
                extraReads,
                followLog,
                commandTimeout,
                maxOutput,
                historyBudget,
                evidenceBudget,
                heapAnalysisMemory,
                metricsTop,
                findingRules,
                adbHost,
                gentle,
                userCadences,
                List.of());
    }

    /**
     * The settings of the first release. The later ones take their defaults.
     *
     * @deprecated use {@link Builder}
     */
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public Config(
            int adbPort,
            boolean startAdbServer,
            List<String> serials,
            Listen listen,
            @Nullable String token,
            Path dataDir,
            Duration interval,
            List<String> watch,
            Set<Allowance> allowed,
            Map<Cadence, Integer> every,
            int extraReads,
            boolean followLog,
            Duration commandTimeout,
            long maxOutput,
            long historyBudget,
            long evidenceBudget,
            long heapAnalysisMemory,
            int metricsTop,
            dev.binderwatch.detect.Rules rules) {
        this(
                adbPort,
                startAdbServer,
                serials,
                listen,
                token,
                dataDir,
                interval,
                watch,
                allowed,
                every,
                extraReads,
                followLog,
                commandTimeout,
                maxOutput,
                historyBudget,
                evidenceBudget,
                heapAnalysisMemory,
                metricsTop,
                rules.current(),
                AdbAddress.LOOPBACK,
                false,
                Set.of());
    }

    /** @deprecated use {@link #findingRules} */
    @Deprecated
    public dev.binderwatch.detect.Rules rules() {
        return dev.binderwatch.detect.Rules.of(findingRules);
    }

    public boolean allows(Allowance allowance) {
        return allowed.contains(allowance);
    }

    public int every(Cadence source) {
        return every.getOrDefault(source, source.defaultPolls());
    }

    public boolean userSet(Cadence source) {
        return userCadences.contains(source) || every(source) != source.defaultPolls();
    }

    public double intervalSeconds() {
        return interval.toMillis() / 1000.0;
    }

    public static Duration parseInterval(String text) {
        Duration interval = Units.parseDuration(text);
        if (interval.compareTo(SHORTEST_INTERVAL) < 0) {
            throw new UserError("'" + text + "' is too short. The shortest interval is 100ms.");
        }
        return interval;
    }

    public static int parsePort(String text) {
        return parseNumber(text, 1, 65_535);
    }

    static int parseNumber(String text, int least, int most) {
        if (!text.matches("[0-9]{1,9}") || Integer.parseInt(text) < least || Integer.parseInt(text) > most) {
            throw new UserError("'" + text + "' is not a whole number from " + least + " to " + most + ".");
        }
        return Integer.parseInt(text);
    }

    /** Settings on their way from the defaults, through the file, to the flags. */
    public static final class Builder {
        public @Nullable Integer adbPort;
        public boolean startAdbServer = true;
        public List<String> serials = List.of();
        public Listen listen = Listen.DEFAULT;
        public @Nullable String token;
        public @Nullable Path dataDir;
        public Duration interval = Duration.ofSeconds(30);
        public List<String> watch = List.of();
        public final Set<Allowance> allowed = EnumSet.noneOf(Allowance.class);
        public final Map<Cadence, Integer> every = new EnumMap<>(Cadence.class);
        public final Set<Cadence> userCadences = EnumSet.noneOf(Cadence.class);
        public boolean gentle;
        public int extraReads = 25;
        public boolean followLog = true;
        public Duration commandTimeout = Duration.ofSeconds(45);
        public long maxOutput = 64_000_000;
        public long historyBudget = 50_000_000;
        public long evidenceBudget = 2_000_000_000;
        public long heapAnalysisMemory = 2_000_000_000;
        public int metricsTop = 10;
        public List<String> notifyCommand = List.of();
        public final Map<Resource, Integer> limits = new EnumMap<>(Resource.class);
        public final List<Rules.Ignore> knownLeaks = new ArrayList<>();

        /** @deprecated use {@link #knownLeaks} */
        @Deprecated
        public final List<dev.binderwatch.detect.Rules.Ignore> ignores =
                dev.binderwatch.detect.Rules.viewOf(knownLeaks);

        public final List<KnownIssue> knownIssues = new ArrayList<>();
        public HealthyLoad healthyLoad = HealthyLoad.UNKNOWN;

        public Builder() {
            Arrays.stream(Cadence.values()).forEach(source -> every.put(source, source.defaultPolls()));
        }

        public Rules findingRules() {
            return new Rules(limits, knownLeaks, knownIssues, healthyLoad, watch);
        }

        /** What is still unset comes from {@code environment}, or from the platform's conventions. */
        public Config build(Map<String, String> environment) {
            String secret = token != null ? token : environment.getOrDefault(TOKEN_VARIABLE, "");
            AdbAddress adb = AdbAddress.of(adbPort, environment);
            String serial = environment.getOrDefault("ANDROID_SERIAL", "").strip();
            return new Config(
                    adb.port(),
                    startAdbServer,
                    serials.isEmpty() && !serial.isEmpty()
                            ? List.of(serial)
                            : List.copyOf(new LinkedHashSet<>(serials)),
                    listen,
                    secret.isBlank() ? null : secret.strip(),
                    (dataDir != null ? dataDir : StateDirectory.of(System.getProperty("os.name"), environment))
                            .toAbsolutePath()
                            .normalize(),
                    interval,
                    watch.stream().map(ProcessInfo::canonical).distinct().toList(),
                    Set.copyOf(allowed),
                    Map.copyOf(every),
                    extraReads,
                    followLog,
                    commandTimeout,
                    maxOutput,
                    historyBudget,
                    evidenceBudget,
                    heapAnalysisMemory,
                    metricsTop,
                    findingRules(),
                    adb.host(),
                    gentle,
                    Set.copyOf(userCadences),
                    List.copyOf(notifyCommand));
        }
    }
}
