package dev.binderwatch.finding;

import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * A line of an app's code that registers something with another process. Its JSON form is public.
 *
 * @param frame the frame that calls the SDK, which may be a library's
 * @param appFrame the nearest frame of the app's own code; null if none is on the stack
 * @param calls how often it registered while calls were traced
 * @param undone how many of those calls were undone
 * @param undoMethod the method that undoes them, if that is known
 * @param sharedUndos further undos, each of which belongs either to this line or to another one that is listed
 */
@API(status = API.Status.INTERNAL)
public record CallSite(
        String process,
        String frame,
        @Nullable String appFrame,
        String sdkMethod,
        int calls,
        int undone,
        @Nullable String undoMethod,
        int sharedUndos) {

    public CallSite(String process, String frame, @Nullable String appFrame, String sdkMethod, int calls, int undone) {
        this(process, frame, appFrame, sdkMethod, calls, undone, null, 0);
    }
}
