package dev.binderwatch.lab.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;

/** Something that runs commands as an Android device's adbd does. */
public interface LabDevice {
    /** Runs one command to its end, or until the caller has gone. */
    void exec(String command, Session session) throws IOException, InterruptedException;

    /** The caller's side of one command. */
    interface Session {
        void write(byte[] bytes) throws IOException;

        boolean open();

        default void write(CharSequence text) throws IOException {
            write(text.toString().getBytes(UTF_8));
        }
    }
}
