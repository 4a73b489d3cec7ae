package dev.binderwatch.catalogue;

import java.util.List;
import org.apache.commons.io.FilenameUtils;
import org.jspecify.annotations.Nullable;

/** One entry of {@code classes.yaml}, whose head describes each field. */
public record KnownClass(
        List<String> names,
        String releases,
        String means,
        String advice,
        @Nullable String adviceIfRepeated,
        boolean weak,
        String sample) {

    boolean covers(String className) {
        return names.stream().anyMatch(name -> FilenameUtils.wildcardMatch(className, name));
    }

    /** With {@code repeated}, a few objects hold all of the class's entries. */
    public String explanation(boolean repeated) {
        return means + " " + (repeated && adviceIfRepeated != null ? adviceIfRepeated : advice);
    }
}
