package dev.binderwatch.catalogue;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.google.common.base.CaseFormat;
import com.google.common.base.Defaults;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.SafeConstructor;

/**
 * Fills the catalogue's records from its YAML, with snake_case keys. Jackson could do this, but starting it takes a
 * third of the time of a short {@code analyze}, which otherwise does not need it.
 */
final class Entries {
    private Entries() {}

    /** The entries of a file that lies beside this class. */
    static <T> List<T> load(String file, Class<T> type) {
        try (InputStream in = requireNonNull(Entries.class.getResourceAsStream(file), file)) {
            List<?> entries = new Yaml(new SafeConstructor(new LoaderOptions())).load(in);
            return entries.stream()
                    .map(entry -> type.cast(convert(entry, type)))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException("the catalogue's " + file + " cannot be read", e);
        }
    }

    private static Object convert(Object value, Type type) {
        if (value instanceof List<?> items && type instanceof ParameterizedType list) {
            return items.stream()
                    .map(item -> convert(item, list.getActualTypeArguments()[0]))
                    .toList();
        }
        if (!(type instanceof Class<?> plain)) {
            return value;
        }
        if (plain == Template.class) {
            return new Template(value.toString());
        }
        if (plain.isEnum()) {
            return Stream.of(plain.getEnumConstants())
                    .filter(constant -> ((Enum<?>) constant).name().equalsIgnoreCase(value.toString()))
                    .findFirst()
                    .orElseThrow(() -> new IllegalArgumentException(value + " is no " + plain.getSimpleName()));
        }
        if (plain == char.class) {
            return value.toString().charAt(0);
        }
        return plain.isRecord() ? recordOf((Map<?, ?>) value, plain) : plain == String.class ? value.toString() : value;
    }

    private static Object recordOf(Map<?, ?> entry, Class<?> type) {
        Map<?, ?> unused = new HashMap<>(entry);
        RecordComponent[] components = type.getRecordComponents();
        Class<?>[] types = new Class<?>[components.length];
        @Nullable Object[] values = new Object[components.length];
        for (int i = 0; i < components.length; i++) {
            types[i] = components[i].getType();
            Object value =
                    unused.remove(CaseFormat.LOWER_CAMEL.to(CaseFormat.LOWER_UNDERSCORE, components[i].getName()));
            values[i] =
                    value == null ? Defaults.defaultValue(types[i]) : convert(value, components[i].getGenericType());
        }
        checkArgument(unused.isEmpty(), "unknown keys %s in %s", unused.keySet(), entry);
        try {
            return type.getDeclaredConstructor(types).newInstance(values);
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException("faulty entry " + entry, e);
        }
    }
}
