package dev.binderwatch.adb;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;

/** Raw access to one device. It checks nothing: see {@code collect.CommandRunner} for deadlines and end markers. */
public interface Transport {
    /** Prepares a command. Nothing is sent before the first read, so closing the stream can break off any stage. */
    InputStream open(String command);

    /** Called when the device has come online. */
    default void connected() {}

    /** Copies a file from the device, byte for byte. */
    void pull(String remote, Path local) throws IOException;

    /** Asks adbd to restart as root, which drops the connection. */
    void restartAsRoot() throws IOException;
}
