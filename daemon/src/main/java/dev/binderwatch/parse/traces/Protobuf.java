package dev.binderwatch.parse.traces;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import com.google.protobuf.UnknownFieldSet.Field;
import java.util.List;

/** Encodes protobuf fields by their numbers, so that a few of Perfetto's messages need no generated classes. */
public final class Protobuf {
    private Protobuf() {}

    public static ByteString number(int field, long value) {
        return encode(field, Field.newBuilder().addVarint(value));
    }

    public static ByteString string(int field, String value) {
        return nested(field, ByteString.copyFromUtf8(value));
    }

    /** A field that holds a message made of {@code fields}. */
    public static ByteString nested(int field, ByteString... fields) {
        return encode(field, Field.newBuilder().addLengthDelimited(ByteString.copyFrom(List.of(fields))));
    }

    private static ByteString encode(int number, Field.Builder field) {
        return UnknownFieldSet.newBuilder()
                .addField(number, field.build())
                .build()
                .toByteString();
    }
}
