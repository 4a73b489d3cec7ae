package dev.binderwatch.framework;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Who calls whom among the classes of a release's SDK, read from their bytecode. */
final class CallGraph implements AutoCloseable {
    private static final int MAX_DEPTH = 7;

    private final ZipFile jar;
    private final Map<String, Optional<ClassNode>> classes = new HashMap<>();
    private final ListMultimap<String, String> subtypes = ArrayListMultimap.create();
    private final Set<String> indexed = new HashSet<>();

    CallGraph(Path file) throws IOException {
        jar = new ZipFile(file.toFile());
    }

    /** The AIDL methods that the public overloads of a method can reach. Only calls within its own area are followed. */
    List<MethodInsnNode> aidlCallsFrom(String method) {
        String type = method.substring(0, method.lastIndexOf('.')).replace('.', '/');
        String name = method.substring(method.lastIndexOf('.') + 1);
        // Context is implemented in android.app, and some managers keep their listeners in a shared helper.
        List<String> area = List.of(
                type.substring(0, type.indexOf('/', "android/".length()) + 1),
                "android/app/Context",
                "com/android/internal/listeners/");
        area.forEach(this::index);
        List<MethodNode> level = read(type).stream()
                .flatMap(owner -> owner.methods.stream())
                .filter(each -> each.name.equals(name) && (each.access & Opcodes.ACC_PUBLIC) != 0)
                .flatMap(each -> targets(type, name, each.desc))
                .toList();
        Set<MethodNode> seen = new HashSet<>(level);
        List<MethodInsnNode> found = new ArrayList<>();
        for (int depth = 0; depth < MAX_DEPTH; depth++) {
            List<MethodNode> next = new ArrayList<>();
            for (MethodInsnNode call : level.stream().flatMap(CallGraph::calls).toList()) {
                if (jar.getEntry(call.owner + "$Stub.class") != null) {
                    found.add(call);
                } else if (area.stream().anyMatch(call.owner::startsWith)) {
                    targets(call.owner, call.name, call.desc).filter(seen::add).forEach(next::add);
                }
            }
            level = next;
        }
        return found;
    }

    /** With the lambdas that it makes. */
    private static Stream<MethodInsnNode> calls(MethodNode method) {
        List<MethodInsnNode> calls = new ArrayList<>();
        for (AbstractInsnNode step : method.instructions) {
            if (step instanceof MethodInsnNode call) {
                calls.add(call);
            } else if (step instanceof InvokeDynamicInsnNode lambda) {
                Stream.of(lambda.bsmArgs)
                        .filter(Handle.class::isInstance)
                        .map(Handle.class::cast)
                        .forEach(body -> calls.add(new MethodInsnNode(
                                Opcodes.INVOKESTATIC, body.getOwner(), body.getName(), body.getDesc())));
            }
        }
        return calls.stream();
    }

    /** The method as the class declares or inherits it, and as its subclasses override it. */
    private Stream<MethodNode> targets(String type, String name, String descriptor) {
        Stream<MethodNode> inherited = Stream.iterate(
                        read(type), Optional::isPresent, owner -> read(owner.orElseThrow().superName))
                .flatMap(owner -> declared(owner.orElseThrow().name, name, descriptor))
                .limit(1);
        return name.equals("<init>")
                ? inherited
                : Stream.concat(inherited, below(type).flatMap(subtype -> declared(subtype, name, descriptor)));
    }

    private Stream<String> below(String type) {
        return subtypes.get(type).stream().flatMap(subtype -> Stream.concat(Stream.of(subtype), below(subtype)));
    }

    private Stream<MethodNode> declared(String type, String name, String descriptor) {
        return read(type).stream()
                .flatMap(owner -> owner.methods.stream())
                .filter(method -> method.name.equals(name) && method.desc.equals(descriptor));
    }

    private void index(String prefix) {
        if (indexed.add(prefix)) {
            jar.stream()
                    .filter(entry -> entry.getName().startsWith(prefix)
                            && entry.getName().endsWith(".class"))
                    .map(this::reader)
                    .forEach(type -> Stream.concat(Stream.of(type.getSuperName()), Stream.of(type.getInterfaces()))
                            .forEach(parent -> subtypes.put(parent, type.getClassName())));
        }
    }

    private Optional<ClassNode> read(String type) {
        return classes.computeIfAbsent(type, unused -> Optional.ofNullable(jar.getEntry(type + ".class"))
                .map(entry -> {
                    ClassNode node = new ClassNode();
                    reader(entry).accept(node, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
                    return node;
                }));
    }

    private ClassReader reader(ZipEntry entry) {
        try (InputStream in = jar.getInputStream(entry)) {
            return new ClassReader(in);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        jar.close();
    }
}
