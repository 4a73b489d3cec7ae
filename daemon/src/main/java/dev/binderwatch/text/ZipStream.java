package dev.binderwatch.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Utf8;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;
import org.apache.commons.compress.archivers.zip.ZipMethod;
import org.apache.commons.io.function.IOSupplier;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * Reads a zip as a stream, with names in any code page. Whatever is damaged in it is a {@link ZipException}. The JDK's
 * own reader refuses a stored entry whose size follows its data, which macOS writes for each empty file.
 */
@API(status = API.Status.INTERNAL)
public final class ZipStream extends InputStream {
    /** The library says that it can read these, but needs further libraries for them, which are not shipped. */
    private static final Set<Integer> METHODS_NOT_SHIPPED =
            Set.of(ZipMethod.ZSTD.getCode(), ZipMethod.ZSTD_DEPRECATED.getCode(), ZipMethod.XZ.getCode());

    private final ZipArchiveInputStream zip;
    private final CRC32 checksum = new CRC32();
    private @Nullable ZipArchiveEntry entry;

    public ZipStream(InputStream in) {
        zip = new ZipArchiveInputStream(in, ISO_8859_1.name(), false, true, true) {
            /** This is called on the entry's header, before the entry can be refused. */
            @Override
            protected InputStream createZstdInputStream(InputStream packed) {
                return InputStream.nullInputStream();
            }
        };
    }

    /** Whether a file that starts so is a zip: an ordinary one, an empty one, or one that was meant to be split. */
    public static boolean recognises(String head) {
        return Stream.of("PK\u0003\u0004", "PK\u0005\u0006", "PK\u0007\u0008PK", "PK00PK")
                .anyMatch(head::startsWith);
    }

    /** Goes on to the next entry, whose content this stream then gives; null at the end. */
    public @Nullable ZipEntry getNextEntry() throws IOException {
        ZipArchiveEntry last = entry;
        if (last != null) {
            transferTo(OutputStream.nullOutputStream());
        }
        entry = translated(zip::getNextEntry);
        // An entry's checksum may follow its data, and is then known only now.
        if (last != null && last.getCrc() >= 0 && last.getCrc() != checksum.getValue()) {
            throw new ZipException("the checksum of " + last.getName() + " is wrong");
        }
        checksum.reset();
        if (entry != null
                && entry.getGeneralPurposeBit().usesUTF8ForNames()
                && !Utf8.isWellFormed(entry.getRawName())) {
            throw new ZipException("an entry's name cannot be read");
        }
        if (entry != null && (!zip.canReadEntryData(entry) || METHODS_NOT_SHIPPED.contains(entry.getMethod()))) {
            throw new UserError((entry.getGeneralPurposeBit().usesEncryption()
                            ? "the zip is protected by a password."
                            : "the zip is packed by a method that binderwatch cannot read.")
                    + " Unpack it first, and give the folder.");
        }
        return entry;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        int count = translated(() -> zip.read(buffer, offset, length));
        checksum.update(buffer, offset, Math.max(0, count));
        return count;
    }

    /** The library tells a zip that ends early from a damaged one only by its words. */
    private static <T> T translated(IOSupplier<T> step) throws IOException {
        try {
            return step.get();
        } catch (EOFException | ZipException | UserError e) {
            throw e;
        } catch (IOException | IllegalArgumentException | ArithmeticException e) {
            String reason = requireNonNullElse(e.getMessage(), "an entry cannot be read");
            IOException failure =
                    reason.startsWith("Truncated") ? new EOFException("it ends early") : new ZipException(reason);
            failure.initCause(e);
            throw failure;
        }
    }

    @Override
    public void close() throws IOException {
        zip.close();
    }
}
