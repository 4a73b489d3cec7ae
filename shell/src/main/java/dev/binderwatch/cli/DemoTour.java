package dev.binderwatch.cli;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.lab.sim.DemoFleet;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.run.Daemon;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.terminal.FindingText;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.terminal.Screen.Style;
import dev.binderwatch.terminal.Table;
import dev.binderwatch.text.Threads;
import dev.binderwatch.text.Units;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/** What the demo says: one leak from its first readings to its finding, and only then the other phones. */
final class DemoTour {
    private static final String PHONE = "sim-listeners";
    private static final String APP = Leak.LISTENERS.app;
    private static final String FINDINGS_LOG = "dev.binderwatch.run.Announcer";
    private static final Duration TIME_TO_READ = Duration.ofSeconds(8);
    private static final String WHAT_NEXT =
            "Their warnings come within half a minute. Ctrl-C ends the demo with every finding and the verdict.";
    private static final int WIDTH = 100;
    private static final Duration LOOK_EVERY = Duration.ofMillis(250);

    /** With a config that hides the leak, the other phones still get their turn. */
    private static final double GIVE_UP_PHONE_SECONDS = 7_200;

    private final Screen screen = new Screen(Screen.writer(System.err), Screen.onTerminal(), () -> WIDTH);
    private final List<DemoFleet.Member> phones;
    private final boolean followsOneLeak;
    private int shown;

    /** A prompt needs the terminal at once, so with {@code shell} the phones are only listed. */
    DemoTour(Collection<String> serials, boolean shell) {
        phones = DemoFleet.MEMBERS.stream()
                .filter(member -> serials.isEmpty() || serials.contains(member.serial()))
                .toList();
        followsOneLeak =
                !shell && phones.stream().anyMatch(member -> member.serial().equals(PHONE));
    }

    /** Before the daemon starts, whose lines about each of a dozen phones would bury the leak. */
    void introduce() {
        logFrom("dev.binderwatch.collect", Level.WARN);
        logFrom(FINDINGS_LOG, followsOneLeak ? Level.OFF : Level.WARN);
        say("These phones are simulated, and two minutes pass on them every second.");
        if (followsOneLeak) {
            say("On " + PHONE + ", the app " + APP + " registers a location listener again and again, and never"
                    + " unregisters it. system_server keeps a Binder proxy for each. binderwatch has not been told,"
                    + " and sees only what adb shows without root.");
        } else {
            listPhones();
            say(WHAT_NEXT);
        }
    }

    /** Follows the leak until the result is closed. */
    RunCommand.Companion follow(Daemon daemon) {
        if (!followsOneLeak) {
            return () -> {};
        }
        CountDownLatch stop = new CountDownLatch(1);
        Thread guide = Threads.start("demo", () -> {
            try {
                screen.blank();
                while (!isTold(daemon) && !stop.await(LOOK_EVERY.toMillis(), TimeUnit.MILLISECONDS)) {
                    showCount(daemon);
                }
                showFinding(daemon);
                hint(stop, "The live report at " + daemon.url() + "/ has a chart of each leak.");
                stop.await(TIME_TO_READ.toMillis(), TimeUnit.MILLISECONDS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
            listPhones();
            hint(stop, WHAT_NEXT);
            logWarnings(daemon);
        });
        return () -> {
            stop.countDown();
            guide.join();
        };
    }

    private boolean isTold(Daemon daemon) {
        return warnings(daemon).stream().anyMatch(finding -> finding.device().equals(PHONE))
                || phone(daemon).stream().anyMatch(phone -> age(phone) > GIVE_UP_PHONE_SECONDS);
    }

    /** A line whenever the count has grown by half. */
    private void showCount(Daemon daemon) {
        phone(daemon).forEach(phone -> phone.current(Metric.UID_PROXIES).forEach((key, count) -> {
            if (key.process().equals(APP) && count > shown * 3 / 2) {
                String when = shown == 0 ? "At first" : "After " + Units.count(Math.round(age(phone) / 60), "minute");
                shown = count;
                screen.line(
                        "  " + when + ", system_server holds " + Units.number(count) + " proxies from " + APP + ".");
            }
        }));
    }

    private void showFinding(Daemon daemon) {
        List<Finding> told = warnings(daemon).stream()
                .filter(finding -> finding.device().equals(PHONE))
                .toList();
        screen.blank();
        if (!told.isEmpty()) {
            say("The count has risen for too long to be garbage or warm-up, so binderwatch reports it:");
            FindingText.stories(screen, told, true);
            screen.blank();
        }
    }

    /** What the user could do next is not worth saying once the demo has ended. */
    private void hint(CountDownLatch stop, String paragraph) {
        if (stop.getCount() > 0) {
            say(paragraph);
        }
    }

    /** Those that were held back, and all further ones. */
    private static void logWarnings(Daemon daemon) {
        logFrom(FINDINGS_LOG, Level.WARN);
        Story.group(warnings(daemon)).stream()
                .map(Story::cause)
                .filter(cause -> !cause.device().equals(PHONE))
                .forEach(cause -> LoggerFactory.getLogger(FINDINGS_LOG).warn("{}", cause.line()));
    }

    private void listPhones() {
        Table table = new Table("DEVICE", "ANDROID", "WHAT IS WRONG");
        phones.forEach(member -> table.row(member.serial(), member.android(), member.trouble()));
        table.print(screen, "");
        screen.blank();
    }

    private void say(String paragraph) {
        screen.wrapped(Style.PLAIN, "", paragraph);
        screen.blank();
    }

    private static List<Finding> warnings(Daemon daemon) {
        return daemon.history().findings().stream()
                .filter(finding -> finding.fails(Severity.WARNING))
                .toList();
    }

    private static List<DeviceHistory> phone(Daemon daemon) {
        return daemon.history().devices().stream()
                .filter(device -> device.serial().equals(PHONE))
                .toList();
    }

    private static double age(DeviceHistory phone) {
        return phone.lastSeconds() - phone.firstSeconds();
    }

    static void logFrom(String name, Level level) {
        if (LoggerFactory.getLogger(name) instanceof Logger logger && !logger.isDebugEnabled()) {
            logger.setLevel(level);
        }
    }
}
