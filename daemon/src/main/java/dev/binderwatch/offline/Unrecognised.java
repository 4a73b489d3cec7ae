package dev.binderwatch.offline;

import dev.binderwatch.text.UserError;
import org.jspecify.annotations.Nullable;

/** The content is no dump. In a folder or an archive, that only skips the file. */
final class Unrecognised extends UserError {
    private static final long serialVersionUID = 1;

    private final @Nullable String instead;

    Unrecognised(String reason) {
        this(reason, null);
    }

    /** {@code instead} says how to get a dump that helps, where the content is known but holds no counts. */
    Unrecognised(String reason, @Nullable String instead) {
        super(reason);
        this.instead = instead;
    }

    boolean isKnown() {
        return instead != null;
    }

    /** What to do, with a blank before it. */
    String advice() {
        if (PlainFile.EMPTY.equals(getMessage())) {
            return " Run the command that wrote it again, and look at its errors. `am trace-ipc stop` writes an empty file when"
                    + " no debuggable app runs.";
        }
        return instead != null ? " " + instead : Inputs.WHAT_IS_READ;
    }
}
