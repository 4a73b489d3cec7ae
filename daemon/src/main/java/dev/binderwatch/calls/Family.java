package dev.binderwatch.calls;

import dev.binderwatch.catalogue.Registration;
import dev.binderwatch.catalogue.Registrations;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The calls of one process that register one kind of thing, and those that undo it.
 *
 * @param entry null where the catalogue does not have it, and the calls were paired by their names
 */
record Family(@Nullable Registration entry, List<Call> registers, List<Call> undos) {

    static List<Family> of(List<Call> calls) {
        Map<Registration, Family> known = new LinkedHashMap<>();
        List<Call> others = new ArrayList<>();
        for (Call call : calls) {
            entryOf(call)
                    .ifPresentOrElse(
                            entry -> {
                                Family family = known.computeIfAbsent(entry, Family::empty);
                                (undoes(call, entry) ? family.undos : family.registers).add(call);
                            },
                            () -> others.add(call));
        }
        // An SDK method often makes further calls on the side, and its name does not speak for those.
        Set<List<?>> told = calls.stream()
                .filter(call -> entryOf(call).isPresent()
                        || Verbs.surelyRegisters(call.aidl().method()))
                .map(Call::line)
                .filter(line -> !line.isEmpty())
                .collect(Collectors.toSet());
        others.removeIf(call -> Verbs.isQuery(call.aidl().method())
                || (told.contains(call.line())
                        && !Verbs.surelyRegisters(call.aidl().method())));
        return Stream.concat(known.values().stream(), byNames(others).stream()).toList();
    }

    private static Family empty(@Nullable Registration entry) {
        return new Family(entry, new ArrayList<>(), new ArrayList<>());
    }

    /** Where entries share an AIDL method, the SDK method on the stack tells them apart. */
    private static Optional<Registration> entryOf(Call call) {
        return Registrations.all().stream()
                .filter(entry -> sends(call, entry.registerSends(), entry.register())
                        || sends(call, entry.undoSends(), entry.undo()))
                .max(Comparator.comparing(entry -> call.passes(Registration.nameOf(entry.register()))
                        || call.passes(Registration.nameOf(entry.undo()))));
    }

    /** A new release often lengthens an AIDL method's name and keeps the SDK method, as with bindServiceInstance. */
    private static boolean sends(Call call, List<String> aidlMethods, String sdkMethod) {
        String sent = Registration.title(call.aidl().name());
        return (aidlMethods.contains(sent)
                        || (aidlMethods.stream().anyMatch(sent::startsWith)
                                && call.passes(Registration.nameOf(sdkMethod))))
                && Code.isAndroid(call.aidl().className());
    }

    private static boolean undoes(Call call, Registration entry) {
        return sends(call, entry.undoSends(), entry.undo())
                && (!sends(call, entry.registerSends(), entry.register())
                        || (entry.undoWith() == null && call.passes(Registration.nameOf(entry.undo()))));
    }

    /** Each AIDL method that does not undo joins the family of the method whose name best undoes it, or is one alone. */
    private static Collection<Family> byNames(List<Call> calls) {
        Map<String, List<Call>> byMethod = new LinkedHashMap<>();
        calls.forEach(call -> byMethod.computeIfAbsent(call.aidl().name(), unused -> new ArrayList<>())
                .add(call));
        Map<String, Family> families = new LinkedHashMap<>();
        byMethod.forEach((method, registers) -> {
            Optional<List<Call>> undos = byMethod.values().stream()
                    .filter(others -> undoing(others, registers) > 0)
                    .max(Comparator.comparingInt(others -> undoing(others, registers)));
            if (undos.isPresent() || registers.stream().flatMap(Call::methods).noneMatch(Verbs::mayUndo)) {
                families.computeIfAbsent(
                                undos.map(found -> found.get(0).aidl().name()).orElse(method),
                                unused -> new Family(null, new ArrayList<>(), undos.orElse(List.of())))
                        .registers
                        .addAll(registers);
            }
        });
        return families.values();
    }

    /** A session is often closed through an interface of its own, which then lies in the same package. */
    private static int undoing(List<Call> undos, List<Call> registers) {
        Call undo = undos.get(0);
        Call register = registers.get(0);
        boolean sameInterface = undo.aidl().className().equals(register.aidl().className());
        if (undo.equals(register) || !(sameInterface || packageOf(undo).equals(packageOf(register)))) {
            return 0;
        }
        int byAidl = Verbs.undoing(undo.aidl().method(), register.aidl().method());
        if (!sameInterface) {
            return byAidl > 0 && Verbs.words(undo.aidl().method()).size() == 1 ? 1 : 0;
        }
        return 2
                * Math.max(
                        byAidl,
                        Verbs.undoing(undo.sdk().method(), register.sdk().method()));
    }

    private static String packageOf(Call call) {
        String type = call.aidl().className();
        return type.substring(0, type.lastIndexOf('.') + 1);
    }

    /** Whether registering and undoing look the same in a dump. */
    boolean undoIsHidden() {
        return entry != null && entry.undoWith() != null;
    }

    /** Whether a call that is not undone is likely to leave a Binder object behind. */
    boolean surelyKeeps() {
        return entry != null || registers.stream().flatMap(Call::methods).anyMatch(Verbs::surelyRegisters);
    }

    /** The same, or the dump shows that the call has an undoing, as startScan has stopScan. */
    boolean keeps() {
        return surelyKeeps() || !undos.isEmpty();
    }

    /** The name of the method that undoes a call: from the catalogue, from the dump, or else null. */
    @Nullable
    String undoMethod() {
        if (entry != null) {
            return entry.undo();
        }
        return undos.stream()
                .max(Comparator.comparing(undo -> !undo.callers().isEmpty()))
                .map(undo -> (undo.callers().isEmpty() ? undo.aidl() : undo.sdk()).name())
                .orElse(null);
    }
}
