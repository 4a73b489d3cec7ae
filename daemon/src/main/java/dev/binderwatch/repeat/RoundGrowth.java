package dev.binderwatch.repeat;

/**
 * Whether one series grows with the rounds, and by how much a round.
 *
 * @param error the standard error of {@code perRound}
 * @param probability that of a leak, going by the shape of the series alone
 */
record RoundGrowth(Outcome outcome, double perRound, double error, double probability) {
    static final RoundGrowth NONE = new RoundGrowth(Outcome.BOUNDED, 0, 0, 0);

    /** Mildest first. */
    enum Outcome {
        BOUNDED,
        /** It leans towards a leak. That means nothing by itself, but tells whose a leak is that shows elsewhere. */
        LEANING,
        UNDECIDED,
        LEAK
    }

    RoundGrowth atMost(Outcome most) {
        return outcome.compareTo(most) <= 0 ? this : new RoundGrowth(most, perRound, error, probability);
    }
}
