package dev.binderwatch.status.judge;

import dev.binderwatch.text.Units;
import java.math.BigDecimal;
import java.math.RoundingMode;

/** What a verdict's readings were taken over. It decides the unit of a leak's rate, and what the user can do for more. */
public enum Basis {
    /** A daemon's run. */
    TIME,
    /** A run around a command, which was the load. */
    COMMAND,
    FILES,
    ROUNDS;

    /** A leak's rate, such as {@code 300 objects an hour}. It is rounded up, so that it promises no more than was measured. */
    public String rate(double objects) {
        BigDecimal rounded = BigDecimal.valueOf(objects)
                .setScale(objects < 10 ? 2 : 0, RoundingMode.UP)
                .stripTrailingZeros();
        return (rounded.scale() > 0 ? rounded + " objects" : Units.count(rounded.longValue(), "object"))
                + (this == ROUNDS ? " a round" : " an hour");
    }
}
