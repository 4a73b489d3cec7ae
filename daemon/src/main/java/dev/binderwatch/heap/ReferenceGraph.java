package dev.binderwatch.heap;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongIntHashMap;
import com.carrotsearch.hppc.LongObjectHashMap;
import java.io.File;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.function.IntConsumer;
import java.util.stream.LongStream;
import shark.HeapGraph;
import shark.HeapObject.HeapClass;
import shark.HprofHeader;
import shark.HprofRecord.HeapDumpRecord.ObjectRecord.ClassDumpRecord.FieldRecord;
import shark.HprofRecordReader;
import shark.HprofRecordTag;
import shark.PrimitiveType;
import shark.StreamingHprofReader;

/**
 * The strong references of a heap in flat arrays, read in one sequential pass. Walking millions of objects through
 * Shark's random access would cost a seek for each. Objects are numbered from 0.
 */
final class ReferenceGraph {
    private final HeapGraph heap;
    private final LongIntHashMap numbers;
    private final LongArrayList ids = new LongArrayList();
    private final LongArrayList classIds = new LongArrayList();
    private final IntArrayList firstReference = new IntArrayList();
    private final LongObjectHashMap<int[]> offsetsByClass = new LongObjectHashMap<>();
    private int[] targets = new int[0];

    private ReferenceGraph(HeapGraph heap) {
        this.heap = heap;
        this.numbers = new LongIntHashMap(heap.getObjectCount() - heap.getPrimitiveArrayCount());
    }

    static ReferenceGraph read(File file, HeapGraph heap) {
        ReferenceGraph graph = new ReferenceGraph(heap);
        LongArrayList references = new LongArrayList();
        heap.getClasses().iterator().forEachRemaining(type -> graph.addClass(type, references));
        StreamingHprofReader.Companion.readerFor(file, HprofHeader.Companion.parseHeaderOf(file))
                .readRecords(
                        EnumSet.of(HprofRecordTag.INSTANCE_DUMP, HprofRecordTag.OBJECT_ARRAY_DUMP),
                        (tag, length, reader) -> graph.addObject(tag, reader, references));
        graph.firstReference.add(references.size());
        graph.targets = new int[references.size()];
        Arrays.setAll(graph.targets, i -> graph.numberOf(references.get(i)));
        return graph;
    }

    private void begin(long id, long classId, LongArrayList references) {
        numbers.put(id, ids.size());
        ids.add(id);
        classIds.add(classId);
        firstReference.add(references.size());
    }

    private void addClass(HeapClass type, LongArrayList references) {
        begin(type.getObjectId(), 0, references);
        type.readStaticFields().iterator().forEachRemaining(field -> {
            Long target = field.getValue().getAsNonNullObjectId();
            if (target != null) {
                references.add(target);
            }
        });
    }

    private void addObject(HprofRecordTag tag, HprofRecordReader reader, LongArrayList references) {
        if (tag == HprofRecordTag.OBJECT_ARRAY_DUMP) {
            var array = reader.readObjectArrayDumpRecord();
            begin(array.getId(), array.getArrayClassId(), references);
            LongStream.of(array.getElementIds()).filter(id -> id != 0).forEach(references::add);
            return;
        }
        var instance = reader.readInstanceDumpRecord();
        begin(instance.getId(), instance.getClassId(), references);
        ByteBuffer fields = ByteBuffer.wrap(instance.getFieldValues());
        for (int offset : offsetsOf(instance.getClassId())) {
            long id = heap.getIdentifierByteSize() == Long.BYTES ? fields.getLong(offset) : fields.getInt(offset);
            if (id != 0) {
                references.add(id);
            }
        }
    }

    private int[] offsetsOf(long classId) {
        int[] known = offsetsByClass.get(classId);
        if (known != null) {
            return known;
        }
        IntArrayList offsets = new IntArrayList();
        int offset = 0;
        for (HeapClass type = heap.findObjectById(classId).getAsClass(); type != null; type = type.getSuperclass()) {
            for (FieldRecord field : type.readRecordFields()) {
                boolean reference = field.getType() == PrimitiveType.REFERENCE_HPROF_TYPE;
                if (reference && retains(type.getName(), type.instanceFieldName(field))) {
                    offsets.add(offset);
                }
                offset += reference
                        ? heap.getIdentifierByteSize()
                        : requireNonNull(
                                PrimitiveType.Companion.getByteSizeByHprofType().get(field.getType()));
            }
        }
        offsetsByClass.put(classId, offsets.toArray());
        return offsets.toArray();
    }

    /** A weak reference keeps nothing alive, so the ProxyMap and the finalizer queue are not retaining paths. */
    private static boolean retains(String declaringClass, String field) {
        return !field.startsWith("shadow$")
                && !(declaringClass.startsWith("java.lang.ref.")
                        && (field.equals("referent") || field.equals("zombie")));
    }

    int size() {
        return ids.size();
    }

    /** -1 for a primitive array, and for an id that the dump does not hold. */
    int numberOf(long id) {
        return numbers.getOrDefault(id, -1);
    }

    long idOf(int object) {
        return ids.get(object);
    }

    /** 0 for a class object. */
    long classIdOf(int object) {
        return classIds.get(object);
    }

    void forEachTarget(int object, IntConsumer action) {
        for (int i = firstReference.get(object); i < firstReference.get(object + 1); i++) {
            if (targets[i] >= 0) {
                action.accept(targets[i]);
            }
        }
    }
}
