package dev.binderwatch.growth;

/**
 * A rise that the test found: a leak, or an undecided rise.
 *
 * @param secondsNeeded how much longer it must keep its pace to be a leak; 0 if it is one
 */
public record TestedRise(FloorRise climb, double secondsNeeded) {}
