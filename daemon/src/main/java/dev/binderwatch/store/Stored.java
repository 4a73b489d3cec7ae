package dev.binderwatch.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.text.Json;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/** How values are kept in the database. */
final class Stored {
    static final String SERVICES = "services";
    static final String SERVICE_LIST = "service_list";
    static final String PROCESSES = "processes";
    static final String MARK = "mark";

    private Stored() {}

    /** The kind of the part whose time is that of a run's first reading. */
    static String startOf(long run) {
        return "start of run " + run;
    }

    /** The kind of part that holds a process's global references by class. */
    static String classesOf(String process) {
        return "classes " + process;
    }

    static long millis(double seconds) {
        return Math.round(seconds * 1000);
    }

    static String json(Object value) {
        return new String(Json.bytes(value), UTF_8);
    }

    static <T> T parse(String json, Class<T> type) throws SQLException {
        return parse(json.getBytes(UTF_8), type);
    }

    static <T> T parse(byte[] json, Class<T> type) throws SQLException {
        try {
            return Json.MAPPER.readValue(json, type);
        } catch (IOException e) {
            throw new SQLException("a stored " + type.getSimpleName() + " is unreadable", e);
        }
    }

    static byte[] deflate(byte[] plain) {
        Deflater deflater = new Deflater(Deflater.BEST_SPEED);
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new DeflaterOutputStream(packed, deflater, 8_192)) {
            out.write(plain);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            deflater.end();
        }
        return packed.toByteArray();
    }

    static byte[] inflate(byte[] packed) throws SQLException {
        try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(packed))) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new SQLException("a stored snapshot is unreadable", e);
        }
    }
}
