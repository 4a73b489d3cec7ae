package dev.binderwatch.framework;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.catalogue.Registration;
import dev.binderwatch.catalogue.Registrations;
import dev.binderwatch.registry.Registries;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodInsnNode;

/** Holds each entry of {@code registrations.yaml} to the bytecode of Android's own classes. */
class RegistrationsIT {
    @ParameterizedTest
    @MethodSource(Release.CHOSEN)
    void eachSdkMethodLeadsToItsAidlMethodWhichTakesTheCallback(Release release) throws IOException {
        assertThat(Registrations.all()).hasSizeGreaterThanOrEqualTo(25);
        SoftAssertions softly = new SoftAssertions();
        try (CallGraph android = new CallGraph(release.jar())) {
            for (Registration entry : Registrations.all()) {
                if (entry.since() <= release.api()) {
                    check(entry, android, softly);
                }
            }
        }
        softly.assertAll();
    }

    private static void check(Registration entry, CallGraph android, SoftAssertions softly) {
        List<MethodInsnNode> registers = among(android.aidlCallsFrom(entry.register()), entry.registerSends());
        softly.assertThat(registers)
                .as("%s sends one of %s", entry.register(), entry.registerSends())
                .isNotEmpty();
        softly.assertThat(among(android.aidlCallsFrom(entry.undo()), entry.undoSends()))
                .as("%s sends one of %s", entry.undo(), entry.undoSends())
                .isNotEmpty();
        String callback = entry.callback();
        if (callback != null) {
            // A Messenger travels as its IMessenger.
            String passed = "L" + callback.replace("IMessenger", "Messenger").replace('.', '/') + ";";
            softly.assertThat(registers.stream().map(call -> call.desc))
                    .as("%s passes or returns a %s", entry.register(), callback)
                    .anyMatch(signature -> signature.contains(passed));
        }
        if (entry.registry() != null) {
            softly.assertThat(Registries.named(entry.registry()))
                    .as(entry.registry())
                    .isNotNull();
        }
    }

    private static List<MethodInsnNode> among(Collection<MethodInsnNode> calls, List<String> methods) {
        return calls.stream()
                .filter(call -> methods.contains(
                        Registration.title(Type.getObjectType(call.owner).getClassName() + "." + call.name)))
                .toList();
    }
}
