package dev.binderwatch.status.judge;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a verdict's readings were taken over. It decides the unit of a leak's rate, and what the user can do for more. */
public enum Basis {
    /** A daemon's run. */
    TIME,
    /** A run around a command, which was the load. */
    COMMAND,
    FILES,
    ROUNDS;

    private static final Pattern RATE = Pattern.compile("([0-9]{1,9}(?:\\.[0-9]{1,6})?)(?:/(\\w+))?");
    private static final Map<String, Double> TO_HOURLY =
            Map.of("s", 3_600.0, "m", 60.0, "min", 60.0, "h", 1.0, "d", 1 / 24.0);
    private static final Map<String, Double> TO_ROUNDS = Map.of("", 1.0, "round", 1.0);

    /** Reads the value of {@code --detect}, and returns it in objects an hour or a round. */
    public double parseRate(String text) {
        Matcher rate = RATE.matcher(text);
        Double factor = rate.matches()
                ? (this == ROUNDS ? TO_ROUNDS : TO_HOURLY).get(requireNonNullElse(rate.group(2), ""))
                : null;
        if (factor == null || Double.parseDouble(rate.group(1)) == 0) {
            throw new UserError("--detect: '" + text + "' is not a rate of leaking. "
                    + (this == ROUNDS
                            ? "Give the objects a round, above 0, such as 1 or 0.5."
                            : "Give a number of objects above 0 and a unit of time, such as 100/h, 5/m or 2000/d."));
        }
        return Double.parseDouble(rate.group(1)) * factor;
    }

    /** A leak's rate, such as {@code 300 objects an hour}. It is rounded up, so that it promises no more than was measured. */
    public String rate(double objects) {
        BigDecimal rounded = BigDecimal.valueOf(objects)
                .setScale(objects < 10 ? 2 : 0, RoundingMode.UP)
                .stripTrailingZeros();
        return (rounded.scale() > 0 ? rounded + " objects" : Units.count(rounded.longValue(), "object"))
                + (this == ROUNDS ? " a round" : " an hour");
    }
}
