package dev.binderwatch.lab.sim;

import com.google.common.collect.Maps;
import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.UnknownFieldSet;
import dev.binderwatch.lab.sim.PhoneState.Table;
import dev.binderwatch.lab.sim.PhoneState.Traced;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * {@code perfetto -c - -o -}. A table writes its counter at every 17th change, so an idle one writes nothing. Its
 * config is binary, and comes through {@code base64 -d}.
 */
final class PerfettoResponder implements Responder {

    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final int ANDROID_14 = 34;
    private static final int SIGILL = 132;

    // The paths of field numbers in a TraceConfig.
    private static final int[] BUFFERS = {1};
    private static final int[] CATEGORIES = {2, 1, 100, 2};
    private static final int[] PRINT_FILTER = {2, 1, 100, 22};
    private static final int DURATION_MS = 3;
    private static final int COMPRESSION_TYPE = 24;

    @Override
    public @Nullable Reply answer(Call call) throws IOException, InterruptedException {
        int sdk = call.phone().spec().sdk();
        if (!List.of("perfetto", "base64").contains(call.words().get(0)) || sdk < 28) {
            return null;
        }
        if (call.words().get(0).equals("base64")) {
            return Reply.of(Base64.getMimeDecoder().decode(call.stdin()));
        }
        try {
            return call.words().equals(List.of("perfetto", "-c", "-", "-o", "-"))
                    ? record(call, ByteString.copyFrom(call.stdin()))
                    : refuse(sdk);
        } catch (InvalidProtocolBufferException e) {
            return Reply.failed("The trace config is invalid, bailing out.\n", 1);
        }
    }

    /** Perfetto's text parser is its own, and is not simulated: a text config meets the worst that it does. */
    private static Reply refuse(int sdk) {
        return sdk < ANDROID_14
                ? Reply.failed("Illegal instruction\n", SIGILL)
                : Reply.failed("The trace config is invalid, bailing out.\n", 1);
    }

    private static Reply record(Call call, ByteString config) throws IOException, InterruptedException {
        UnknownFieldSet fields = UnknownFieldSet.parseFrom(config);
        List<Long> millis = fields.getField(DURATION_MS).getVarintList();
        if (millis.isEmpty() || values(config, BUFFERS).isEmpty()) {
            throw new InvalidProtocolBufferException("It needs a buffer, and here also a duration");
        }
        List<String> categories = values(config, CATEGORIES).stream()
                .map(ByteString::toStringUtf8)
                .toList();
        Map<Table, Traced> before = tables(call.phone().state(), categories);
        long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis.get(0));
        while (call.out().open() && end - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.sleep(Math.min(POLL_NANOS, end - System.nanoTime()));
        }
        PhoneState now = call.phone().state();
        TraceBuilder trace = new TraceBuilder();
        tables(now, categories).forEach((table, state) -> {
            Traced earlier = before.getOrDefault(table, new Traced(0, 0));
            if (state.changes() / Traced.CHANGES_PER_COUNTER > earlier.changes() / Traced.CHANGES_PER_COUNTER) {
                trace.counter(now.uptime(), table.pid(), table.counter(), state.value());
            }
        });
        if (now.spec().sdk() < ANDROID_14 || values(config, PRINT_FILTER).isEmpty()) {
            trace.print(
                    now.uptime(),
                    now.system().pid(),
                    "B|" + now.system().pid() + "|Background concurrent copying GC\n");
        }
        return new Reply(
                fields.hasField(COMPRESSION_TYPE) ? trace.compressed() : trace.bytes(),
                0,
                "[000.001]     perfetto_cmd.cc:1 Connected to the Perfetto traced service\n");
    }

    private static List<ByteString> values(ByteString message, int... path) throws InvalidProtocolBufferException {
        List<ByteString> found = List.of(message);
        for (int field : path) {
            List<ByteString> inner = new ArrayList<>();
            for (ByteString outer : found) {
                inner.addAll(UnknownFieldSet.parseFrom(outer).getField(field).getLengthDelimitedList());
            }
            found = inner;
        }
        return found;
    }

    private static Map<Table, Traced> tables(PhoneState now, List<String> categories) {
        if (now.spec().sdk() < 33 || !categories.contains("dalvik")) {
            return Map.of();
        }
        boolean proxies = now.spec().sdk() >= 35 && categories.contains("aidl");
        return Maps.filterKeys(
                now.tables(), table -> proxies || !table.counter().equals(Table.PROXIES));
    }
}
