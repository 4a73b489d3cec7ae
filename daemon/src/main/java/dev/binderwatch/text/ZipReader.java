package dev.binderwatch.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipInputStream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * Reads a zip with names in any code page. Whatever is damaged in it is a {@link ZipException}.
 *
 * @deprecated It cannot read the zips that macOS writes. Use {@link ZipStream}.
 */
@Deprecated
@API(status = API.Status.INTERNAL)
public final class ZipReader extends ZipInputStream {
    public ZipReader(InputStream in) {
        super(in, ISO_8859_1);
    }

    @Override
    public @Nullable ZipEntry getNextEntry() throws IOException {
        try {
            return super.getNextEntry();
        } catch (IllegalArgumentException e) {
            ZipException damaged = new ZipException("an entry's name or header cannot be read");
            damaged.initCause(e);
            throw damaged;
        }
    }
}
