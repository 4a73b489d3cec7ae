package dev.binderwatch.view;

import dev.binderwatch.text.UserError;

/** The device, process, mark or finding that was asked for does not exist. */
public final class NotFound extends UserError {
    private static final long serialVersionUID = 1;

    public NotFound(String message) {
        super(message);
    }
}
