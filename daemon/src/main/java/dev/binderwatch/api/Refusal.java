package dev.binderwatch.api;

import dev.binderwatch.text.UserError;

/** A request that is answered with an error status of its own. */
final class Refusal extends UserError {
    private static final long serialVersionUID = 1;

    final int status;

    Refusal(int status, String message) {
        super(message);
        this.status = status;
    }
}
