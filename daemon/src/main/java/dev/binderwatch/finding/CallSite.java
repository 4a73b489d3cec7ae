package dev.binderwatch.finding;

import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * A place in an app's code that hands Binder objects to another process. Its JSON form is public.
 *
 * @param frame the frame that calls the SDK, which may be a library's
 * @param appFrame the nearest frame of the app's own code
 * @param calls how often it was called while calls were traced
 * @param undone how many of those calls another call undid
 */
@API(status = API.Status.INTERNAL)
public record CallSite(
        String process, String frame, @Nullable String appFrame, String sdkMethod, int calls, int undone) {}
