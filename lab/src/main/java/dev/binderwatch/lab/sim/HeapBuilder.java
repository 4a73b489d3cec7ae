package dev.binderwatch.lab.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import shark.GcRoot;
import shark.HprofHeader;
import shark.HprofRecord;
import shark.HprofRecord.HeapDumpRecord.GcRootRecord;
import shark.HprofRecord.HeapDumpRecord.ObjectRecord.ClassDumpRecord;
import shark.HprofRecord.HeapDumpRecord.ObjectRecord.InstanceDumpRecord;
import shark.HprofRecord.HeapDumpRecord.ObjectRecord.ObjectArrayDumpRecord;
import shark.HprofRecord.HeapDumpRecord.ObjectRecord.PrimitiveArrayDumpRecord.ByteArrayDump;
import shark.HprofVersion;
import shark.HprofWriter;
import shark.PrimitiveType;
import shark.ValueHolder;

/** Writes an Android heap dump, an object at a time. A field is a reference unless its name ends in {@code #}. */
public final class HeapBuilder implements Closeable {
    private static final String OBJECT = "java.lang.Object";

    private final HprofWriter writer;
    private final Map<String, Long> strings = new HashMap<>();
    private final Map<String, Long> classes = new HashMap<>();
    private long nextId = 1;

    public HeapBuilder(Path file) {
        writer = HprofWriter.Companion.openWriterFor(
                file.toFile(), new HprofHeader(0, HprofVersion.ANDROID, Integer.BYTES));
        define(OBJECT, null, List.of());
        type("java.lang.String", "value", "count#");
        type("java.lang.Object[]");
    }

    public void type(String name, String... fields) {
        subtype(name, OBJECT, fields);
    }

    public void subtype(String name, String parent, String... fields) {
        define(name, parent, List.of(), fields);
    }

    /** A class that is a root, with one static field. */
    public void staticField(String className, String field, long value) {
        long id = define(
                className,
                OBJECT,
                List.of(new ClassDumpRecord.StaticFieldRecord(
                        name(field), PrimitiveType.REFERENCE_HPROF_TYPE, new ValueHolder.ReferenceHolder(value))));
        writer.write(new GcRootRecord(new GcRoot.StickyClass(id)));
    }

    private long define(
            String name, @Nullable String parent, List<ClassDumpRecord.StaticFieldRecord> statics, String... fields) {
        long id = reserve();
        classes.put(name, id);
        writer.write(new HprofRecord.LoadClassRecord(classes.size(), id, 1, name(name)));
        List<ClassDumpRecord.FieldRecord> records = Stream.of(fields)
                .map(field -> new ClassDumpRecord.FieldRecord(
                        name(field.replace("#", "")),
                        field.endsWith("#") ? PrimitiveType.INT.getHprofType() : PrimitiveType.REFERENCE_HPROF_TYPE))
                .toList();
        writer.write(new ClassDumpRecord(
                id, 1, parent == null ? 0 : classId(parent), 0, 0, 0, fields.length * Integer.BYTES, statics, records));
        return id;
    }

    private long name(String text) {
        return strings.computeIfAbsent(text, unused -> {
            long id = reserve();
            writer.write(new HprofRecord.StringRecord(id, text));
            return id;
        });
    }

    private long classId(String name) {
        return requireNonNull(classes.get(name), name);
    }

    /** An id for an object that others refer to before it is written. */
    public long reserve() {
        return nextId++;
    }

    /** The values are those of the class's own fields, then of its parent's. */
    public long object(String className, long... values) {
        return objectAt(reserve(), className, values);
    }

    public long objectAt(long id, String className, long... values) {
        ByteBuffer fields = ByteBuffer.allocate(values.length * Integer.BYTES);
        LongStream.of(values).forEach(value -> fields.putInt((int) value));
        writer.write(new InstanceDumpRecord(id, 1, classId(className), fields.array()));
        return id;
    }

    public long array(long... elements) {
        long id = reserve();
        writer.write(new ObjectArrayDumpRecord(id, 1, classId("java.lang.Object[]"), elements));
        return id;
    }

    public long string(String text) {
        long bytes = reserve();
        writer.write(new ByteArrayDump(bytes, 1, text.getBytes(UTF_8)));
        return object("java.lang.String", bytes, text.length());
    }

    public long globalRoot(long id) {
        writer.write(new GcRootRecord(new GcRoot.JniGlobal(id, 0)));
        return id;
    }

    @Override
    public void close() {
        writer.close();
    }
}
