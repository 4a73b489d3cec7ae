package dev.binderwatch.snapshot;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A sorted set of kernel node ids, which are unique within one boot. */
public final class NodeIds {
    public static final NodeIds NONE = new NodeIds(new int[0]);

    private final int[] ids;

    private NodeIds(int[] ids) {
        this.ids = ids;
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public static NodeIds of(int... ids) {
        return copyOf(ids, 0, ids.length);
    }

    public static NodeIds copyOf(int[] ids, int from, int to) {
        int[] copy = Arrays.copyOfRange(ids, from, to);
        Arrays.sort(copy);
        return new NodeIds(copy);
    }

    public int size() {
        return ids.length;
    }

    public int get(int index) {
        return ids[index];
    }

    public boolean contains(int id) {
        return Arrays.binarySearch(ids, id) >= 0;
    }

    @JsonValue
    public int[] toArray() {
        return ids.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof NodeIds that && Arrays.equals(ids, that.ids);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(ids);
    }

    @Override
    public String toString() {
        return ids.length + " nodes";
    }
}
