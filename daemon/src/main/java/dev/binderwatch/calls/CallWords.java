package dev.binderwatch.calls;

import dev.binderwatch.catalogue.Registration;
import dev.binderwatch.finding.CallSite;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.List;

/** Says in sentences what a line calls, and what became of those calls. */
public final class CallWords {
    private static final int MAX_NAMED = 4;

    private CallWords() {}

    /** For the lines that explain a finding, over the rounds that were traced. */
    static String of(List<Site> sites, int rounds) {
        List<String> sentences = new ArrayList<>();
        if (sites.size() > 1) {
            sentences.add("It may come from one or more of " + sites.size() + " lines, the likeliest first.");
        }
        for (Site site : sites.subList(0, Math.min(MAX_NAMED, sites.size()))) {
            sentences.add(sentence(site.told(), often(site.calls(), rounds)));
            site.callerThatNeverUndoes()
                    .ifPresent(caller -> sentences.add(
                            "The calls that stay probably come from " + shortened(caller.toString()) + "."));
        }
        if (sites.size() > MAX_NAMED) {
            sentences.add("--json lists the others.");
        }
        return String.join(" ", sentences);
    }

    /** For a line of a dump whose rounds are not known. */
    public static String of(CallSite site) {
        return sentence(site, times(site.calls()));
    }

    private static String sentence(CallSite site, String often) {
        String app = site.appFrame();
        String called = Registration.title(site.sdkMethod()).replace("ContextWrapper.", "Context.");
        return (app == null || app.equals(site.frame())
                        ? shortened(site.frame())
                        : shortened(app) + ", through " + site.frame() + ",")
                + " calls " + called + " " + often + ", and " + outcome(site) + ".";
    }

    private static String outcome(CallSite site) {
        String method = site.undoMethod();
        if (method == null) {
            return "no call that undoes it reached the system";
        }
        String name = Registration.nameOf(method);
        // A name such as cancel says little without its class.
        String undo = Verbs.words(name).size() > 1 ? name : Registration.title(method);
        if (method.equals(site.sdkMethod())) {
            return "a trace does not show whether that registers or unregisters";
        }
        if (site.sharedUndos() > 0) {
            return Units.count(site.sharedUndos() + (long) site.undone(), "call") + " of " + undo
                    + " may be for this line or for another";
        }
        if (site.undone() == 0) {
            return "no " + undo + " reached the system";
        }
        return site.undone() < site.calls()
                ? undo + " reached the system for only " + Units.number(site.undone()) + " of those "
                        + Units.number(site.calls()) + " calls"
                : undo + " reached the system as often, so check that it is given the same object";
    }

    private static String often(int calls, int rounds) {
        return calls % rounds == 0
                ? times(calls / rounds) + " a round"
                : times(calls) + " in " + Units.count(rounds, "round");
    }

    private static String times(int calls) {
        return calls == 1 ? "once" : calls == 2 ? "twice" : Units.count(calls, "time");
    }

    /** A frame without its package. */
    private static String shortened(String frame) {
        int method = frame.lastIndexOf('.', frame.indexOf('('));
        return frame.substring(frame.lastIndexOf('.', method - 1) + 1);
    }
}
