package dev.binderwatch.heap;

import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import shark.HeapField;
import shark.HeapGraph;
import shark.HeapObject;
import shark.HeapObject.HeapClass;
import shark.HeapObject.HeapInstance;

/** Names and fields of the few objects that a summary speaks of. */
final class HeapObjects {
    private static final List<String> COLLECTIONS =
            List.of("java.util.", "android.util.", "android.os.RemoteCallbackList", "androidx.collection.");

    private final HeapGraph heap;
    private final ReferenceGraph graph;
    private final Map<Long, String> classNames = new HashMap<>();
    private final Map<String, Set<Long>> families = new HashMap<>();

    HeapObjects(HeapGraph heap, ReferenceGraph graph) {
        this.heap = heap;
        this.graph = graph;
    }

    HeapObject get(int object) {
        return heap.findObjectById(graph.idOf(object));
    }

    String className(int object) {
        long classId = graph.classIdOf(object);
        return classId == 0 ? "java.lang.Class" : classNames.computeIfAbsent(classId, unused -> className(get(object)));
    }

    static String className(HeapObject object) {
        if (object instanceof HeapInstance instance) {
            return instance.getInstanceClassName();
        }
        if (object instanceof HeapObject.HeapObjectArray array) {
            return array.getArrayClassName();
        }
        return object instanceof HeapObject.HeapPrimitiveArray array ? array.getArrayClassName() : "java.lang.Class";
    }

    boolean isClass(int object) {
        return graph.classIdOf(object) == 0;
    }

    /** Whether the object is of the class or of a subclass. */
    boolean isA(int object, String className) {
        return families.computeIfAbsent(className, this::family).contains(graph.classIdOf(object));
    }

    IntStream instancesOf(String className) {
        long[] family = families.computeIfAbsent(className, this::family).stream()
                .mapToLong(Long::longValue)
                .sorted()
                .toArray();
        return IntStream.range(0, graph.size())
                .filter(object -> Arrays.binarySearch(family, graph.classIdOf(object)) >= 0);
    }

    private Set<Long> family(String className) {
        Set<Long> ids = new HashSet<>();
        HeapClass type = heap.findClassByName(className);
        if (type != null) {
            ids.add(type.getObjectId());
            type.getSubclasses().iterator().forEachRemaining(subclass -> ids.add(subclass.getObjectId()));
        }
        return ids;
    }

    /** Whether the object is a collection, or one of its inner parts. */
    boolean isCollection(int object) {
        String name = className(object);
        return name.endsWith("[]")
                || COLLECTIONS.stream().anyMatch(name::startsWith)
                || isA(object, "android.os.RemoteCallbackList");
    }

    /** The AIDL interface that a generated proxy class stands for. */
    static @Nullable String interfaceOf(String className) {
        int stub = className.indexOf("$Stub");
        return stub > 0 ? className.substring(0, stub) : null;
    }

    /** The first of the named fields that the object or a superclass has. */
    static @Nullable HeapField field(@Nullable HeapObject object, String... names) {
        if (object instanceof HeapInstance instance) {
            for (Iterator<HeapField> fields = instance.readFields().iterator(); fields.hasNext(); ) {
                HeapField field = fields.next();
                if (Arrays.asList(names).contains(field.getName())) {
                    return field;
                }
            }
        }
        return null;
    }

    static @Nullable HeapObject follow(@Nullable HeapObject object, String... names) {
        HeapField field = field(object, names);
        return field == null ? null : field.getValue().getAsObject();
    }

    static @Nullable String string(@Nullable HeapObject object, String... names) {
        return follow(object, names) instanceof HeapInstance text ? text.readAsJavaString() : null;
    }

    /** {@code Class.field} for the reference from one object to another; an array is named by its class alone. */
    String reference(int from, int to) {
        HeapObject holder = get(from);
        Iterator<HeapField> fields = holder instanceof HeapClass type
                ? type.readStaticFields().iterator()
                : holder instanceof HeapInstance instance
                        ? instance.readFields().iterator()
                        : Collections.emptyIterator();
        while (fields.hasNext()) {
            HeapField field = fields.next();
            if (Objects.equals(field.getValue().getAsObjectId(), graph.idOf(to))) {
                return (holder instanceof HeapClass type ? type.getName() : className(from)) + "." + field.getName();
            }
        }
        return className(from);
    }

    /** The number of entries of a collection, looking through wrappers such as HashSet and RemoteCallbackList. */
    static @Nullable Integer sizeOf(@Nullable HeapObject collection) {
        HeapObject current = collection;
        for (int depth = 0; current != null && depth < 4; depth++) {
            if (current instanceof HeapObject.HeapObjectArray array) {
                return (int) LongStream.of(array.readRecord().getElementIds())
                        .filter(id -> id != 0)
                        .count();
            }
            HeapField size = field(current, "mSize", "size", "baseCount", "elementCount");
            if (size != null) {
                Long wide = size.getValue().getAsLong();
                return wide != null
                        ? Integer.valueOf(wide.intValue())
                        : size.getValue().getAsInt();
            }
            current = follow(current, "mCallbacks", "mInterfaces", "map", "backingMap", "m", "c", "array", "elements");
        }
        return null;
    }
}
