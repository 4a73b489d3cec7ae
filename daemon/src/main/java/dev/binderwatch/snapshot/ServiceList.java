package dev.binderwatch.snapshot;

import java.util.Map;

/** Registered service names, each with its interface descriptor, which may be empty. */
public record ServiceList(Map<String, String> descriptors) {
    public ServiceList {
        descriptors = Frozen.sorted(descriptors);
    }
}
