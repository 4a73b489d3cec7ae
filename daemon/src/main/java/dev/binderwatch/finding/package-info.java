/** What a diagnosis says: findings, the series behind them and their distance to a limit. */
@NullMarked
package dev.binderwatch.finding;

import org.jspecify.annotations.NullMarked;
