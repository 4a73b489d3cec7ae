package dev.binderwatch.snapshot;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The content of {@code dumpsys activity services}.
 *
 * @param connections each binding once; null for the short form, which lists none
 * @param processNames the names that the dump gives to pids
 */
public record ServiceRecords(
        List<ServiceRecord> records, @Nullable List<ConnectionRecord> connections, Map<Integer, String> processNames) {
    public ServiceRecords {
        records = List.copyOf(records);
        connections = connections == null ? null : List.copyOf(connections);
        processNames = Frozen.sorted(processNames);
    }

    public List<ServiceRecord> in(ServiceRecord.State state) {
        return records.stream().filter(record -> record.state() == state).toList();
    }
}
