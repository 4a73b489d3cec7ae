package dev.binderwatch.run;

import dev.binderwatch.config.Config;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.status.Controls.Reloaded;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A daemon's rules and watch list, of which {@code reload} replaces {@code ignore}, {@code known} and {@code watch}. */
final class ReloadableRules {
    private static final Logger LOG = LoggerFactory.getLogger(ReloadableRules.class);

    private final Rules first;
    private final @Nullable Supplier<Config> reread;
    private volatile Rules current;

    ReloadableRules(Config config, @Nullable Supplier<Config> reread) {
        this.reread = reread;
        first = config.findingRules();
        current = withListsOf(first, config);
    }

    Rules current() {
        return current;
    }

    /** Reads the config file again. If that throws, the rules stay as they were. */
    Rules reread() {
        if (reread == null) {
            throw new UserError("The daemon was started without --config, so it has no file to reread.");
        }
        try {
            current = withListsOf(first, reread.get());
            return current;
        } catch (UserError e) {
            LOG.warn("The config file was not reloaded. {}", e.getMessage());
            throw new UserError(e.getMessage() + " Nothing was changed.", e);
        }
    }

    private static Rules withListsOf(Rules rules, Config config) {
        Rules lists = config.findingRules();
        return new Rules(rules.limits(), lists.ignores(), lists.known(), rules.healthyLoad(), config.watch());
    }

    /** Logs what now holds, and returns it. {@code pending} are the devices that do not have it yet. */
    Reloaded announce(List<String> pending) {
        Rules rules = current;
        String summary = "Reloaded the config file: "
                + Units.count(rules.ignores().size(), "ignore rule") + ", "
                + Units.count(rules.known().size(), "known issue") + ", and "
                + (rules.watched().isEmpty() ? "no process" : String.join(", ", rules.watched()))
                + " to watch. Other keys are read only at a start."
                + (pending.isEmpty()
                        ? ""
                        : " On " + String.join(", ", pending) + " it applies once the poll under way has ended.");
        LOG.info("{}", summary);
        return new Reloaded(rules.ignores().size(), rules.known().size(), rules.watched(), pending, summary);
    }
}
