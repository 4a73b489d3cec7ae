package dev.binderwatch.detect.checkpoint;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.detect.detectors.LostServiceDetector;
import dev.binderwatch.detect.detectors.StuckDetector;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.detect.readings.JniMethods;
import dev.binderwatch.detect.readings.Owners;
import dev.binderwatch.detect.readings.Restarts;
import dev.binderwatch.detect.readings.Software;
import dev.binderwatch.detect.readings.Timeline;
import dev.binderwatch.detect.readings.Tracks;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.text.Json;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a diagnosis carries from one snapshot to the next. This record and those in it are the stored format,
 * as JSON. A component may be added if its absence reads well; any other change needs a new {@link #VERSION} and a
 * migration like {@link Version1}.
 *
 * @param published each case's finding as it was last handed out
 */
public record Checkpoint(
        int version,
        Timeline.Saved timeline,
        Restarts.Saved restarts,
        Identities.Saved identities,
        Owners.Saved owners,
        List<JniMethods.Last> jniMethods,
        Tracks.Saved tracks,
        StuckDetector.Saved stuck,
        LostServiceDetector.Saved lostServices,
        List<SavedCase> cases,
        int idsGiven,
        @Nullable Double runBegan,
        List<Finding> published,
        Software software) {
    public static final int VERSION = 2;

    public Checkpoint {
        // Earlier releases stored only the build.

        software = requireNonNullElse(software, Software.of(identities.build()));
    }

    /** The first format had no version. */
    private record Header(@Nullable Integer version) {}

    public static Checkpoint read(byte[] json) throws IOException {
        Integer version = Json.MAPPER.readValue(json, Header.class).version();
        if (version == null) {
            return Json.MAPPER.readValue(json, Version1.class).migrated();
        }
        if (version != VERSION) {
            throw new IOException(
                    "the checkpoint has format " + version + ", and this binderwatch reads up to " + VERSION);
        }
        return Json.MAPPER.readValue(json, Checkpoint.class);
    }

    public byte[] bytes() {
        return Json.bytes(this);
    }
}
