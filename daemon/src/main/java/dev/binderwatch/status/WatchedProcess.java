package dev.binderwatch.status;

import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * What a run could have shown in one process that the user named. A leak ends with its process, so this goes by the
 * process's lives and not by the length of the run. Its JSON form is public.
 *
 * @param lives how many of its lives were read in this run
 * @param longestLifeSeconds the longest time between readings of one life, on the device's clock
 * @param detectablePerHour the slowest leak that would have shown in it; null if no life was read often enough
 */
@API(status = API.Status.INTERNAL)
public record WatchedProcess(
        String name,
        int lives,
        double longestLifeSeconds,
        @Nullable Double detectablePerHour) {}
