package dev.binderwatch.framework.jvm;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Array;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objenesis.ObjenesisStd;

/** The values that hollow code gives: zero, an empty container, an object that does nothing, or else null. */
final class Blanks {
    private static final Map<Class<?>, Supplier<Object>> COLLECTIONS = Map.of(
            Collection.class,
            ArrayList::new,
            List.class,
            ArrayList::new,
            Map.class,
            HashMap::new,
            Set.class,
            HashSet::new);

    private static final Pattern CONTAINER =
            Pattern.compile("java\\.util\\.(ArrayDeque|ArrayList|LinkedList|HashMap|HashSet"
                    + "|concurrent\\.atomic\\.\\w+)|android\\.util\\.(ArrayMap|ArraySet|\\w*Sparse\\w*Array)"
                    + "|.*\\$PidMap|.*\\.ProcessMap");

    private final Android android;
    private final ObjenesisStd allocator = new ObjenesisStd(false);
    private final Map<Class<?>, Object> idle = new ConcurrentHashMap<>();

    Blanks(Android android) {
        this.android = android;
    }

    static @Nullable Object zero(Class<?> type) {
        return type.isPrimitive() && type != void.class ? Array.get(Array.newInstance(type, 1), 0) : null;
    }

    @Nullable
    Object of(Class<?> type) {
        if (type.isArray()) {
            return Array.newInstance(type.getComponentType(), 0);
        }
        if (type.isPrimitive() || type == Void.class) {
            return zero(type);
        }
        Object known = idle.get(type);
        if (known != null) {
            return known;
        }
        Supplier<Object> collection = COLLECTIONS.get(type);
        if (collection != null) {
            return collection.get();
        }
        if (CONTAINER.matcher(type.getName()).matches()) {
            // On Android 10 PidMap is an inner class.
            Class<?> outer = Modifier.isStatic(type.getModifiers()) ? null : type.getEnclosingClass();
            return (outer == null ? new Mirror(type).make() : new Mirror(type).make(requireNonNull(of(outer))))
                    .object();
        }
        if (type.getClassLoader() != android || type.isEnum()) {
            return null;
        }
        // Not computeIfAbsent: making one runs static initialisers, which come back here.
        Object made = type.isInterface()
                ? implement(type)
                : Scope.isHollow(type.getName().replace('.', '/')) ? allocator.newInstance(type) : null;
        if (made != null) {
            idle.putIfAbsent(type, made);
        }
        return idle.get(type);
    }

    private Object implement(Class<?> type) {
        return android.implement(
                type,
                call -> android.answer(
                        type.getSimpleName() + "." + call.method(), call.result(), call.receiver(), call.arguments()));
    }
}
