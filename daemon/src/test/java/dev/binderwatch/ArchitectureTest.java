package dev.binderwatch;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaMethod;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.binderwatch.snapshot.Snapshot;
import java.net.URLDecoder;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
    /** Each package may use only those before it. */
    private static final List<String> LAYERS = List.of(
            "text",
            "snapshot",
            "growth",
            "trend",
            "finding",
            "catalogue",
            "registry",
            "counter",
            "leak",
            "calls",
            "status",
            "baseline",
            "summary",
            "parse",
            "transcript",
            "heap",
            "detect",
            "repeat",
            "offline",
            "config",
            "adb",
            "collect",
            "store",
            "view",
            "metrics",
            "report",
            "export",
            "notify",
            "api",
            "run");

    private static final Set<String> RELEASED = Set.of(
            "text",
            "snapshot",
            "trend",
            "finding",
            "status",
            "parse",
            "heap",
            "detect",
            "offline",
            "config",
            "adb",
            "collect",
            "store",
            "view",
            "metrics",
            "report",
            "api",
            "run");

    private static final String ROOT = "dev.binderwatch.";

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.binderwatch");

    private static String[] packages(String parent, List<String> layers) {
        return layers.stream().map(layer -> parent + layer + "..").toArray(String[]::new);
    }

    private static void assertOneWay(String parent, List<String> layers) {
        for (int i = 0; i + 1 < layers.size(); i++) {
            noClasses()
                    .that()
                    .resideInAPackage(parent + layers.get(i) + "..")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(parent, layers.subList(i + 1, layers.size())))
                    .allowEmptyShould(true)
                    .check(CLASSES);
        }
    }

    @Test
    void packagesDependOneWay() {
        assertThat(CLASSES.stream()
                        .map(type -> type.getPackageName().split("\\.", -1)[2])
                        .distinct())
                .isSubsetOf(LAYERS);
        assertOneWay(ROOT, LAYERS);
    }

    @Test
    void theStepsOfADiagnosisDependOneWay() {
        assertOneWay(ROOT + "detect.", List.of("readings", "blame", "detectors", "cases", "checkpoint"));
    }

    /** Released signatures name such types, and stay as deprecated delegates. */
    @ParameterizedTest
    @CsvSource({"store, collect", "config, detect"})
    void onlyDeprecatedMembersCross(String from, String to) {
        assertThat(CLASSES.that(resideInAPackage(ROOT + from + "..")).stream()
                        .flatMap(type -> type.getMembers().stream())
                        .filter(member -> !member.isAnnotatedWith(Deprecated.class))
                        .filter(member -> typesUsedBy(member).anyMatch(resideInAPackage(ROOT + to + ".."))))
                .isEmpty();
    }

    private static Stream<JavaClass> typesUsedBy(JavaMember member) {
        return Stream.concat(
                member.getAllInvolvedRawTypes().stream(),
                member instanceof JavaMethod code
                        ? code.getAccessesFromSelf().stream().map(JavaAccess::getTargetOwner)
                        : Stream.empty());
    }

    @Test
    void packagesSinceTheFirstReleaseAreMarkedInternal() {
        assertThat(CLASSES.stream().map(JavaClass::getPackage).distinct())
                .filteredOn(each -> !RELEASED.contains(each.getName().substring(ROOT.length())))
                .allMatch(each -> each.tryGetAnnotationOfType(API.class)
                        .filter(api -> api.status() == API.Status.INTERNAL)
                        .isPresent());
    }

    @ParameterizedTest
    @CsvSource({
        "adb, com.android.ddmlib..",
        "calls, com.android.tools.r8..",
        "heap, shark..",
        "store, java.sql..",
        "metrics, io.micrometer..",
        "api, com.sun.net.."
    })
    void eachOutsideApiSitsInOnePackage(String owner, String library) {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.binderwatch." + owner)
                .should()
                .dependOnClassesThat()
                .resideInAPackage(library)
                .check(CLASSES);
    }

    @Test
    void parsersAndDetectorsDoNoInputOrOutput() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        packages(ROOT, List.of("snapshot", "growth", "registry", "leak", "parse", "detect")))
                .should()
                .dependOnClassesThat(resideInAnyPackage("java.nio.file..", "java.net..", "org.slf4j..")
                        .and(not(equivalentTo(URLDecoder.class))))
                .check(CLASSES);
    }

    /** Other packages may store the user's entries and show a finding's standing, but not decide what those excuse. */
    @Test
    void onlyExemptionsExcusesARise() {
        Set<String> deciding = Set.of(
                "Ignore.matches",
                "Ignore.namesKind",
                "Rules.ignores(Finding)",
                "Rules.withKnownIssue",
                "KnownIssue.standing",
                "KnownIssue.takenByAnother",
                "Standing.<init>",
                "Finding.knownAs");

        assertThat(CLASSES.stream()
                        .filter(type -> !type.getPackageName().equals(ROOT + "finding")
                                && !type.isAnnotatedWith(Deprecated.class))
                        .flatMap(type -> type.getCodeUnitAccessesFromSelf().stream())
                        .filter(call -> call.getTargetOwner().getPackageName().equals(ROOT + "finding"))
                        .filter(call -> {
                            String name = call.getTargetOwner().getSimpleName() + "." + call.getName();
                            return deciding.contains(name)
                                    || (deciding.contains(name + "(Finding)")
                                            && !call.getTarget()
                                                    .getRawParameterTypes()
                                                    .isEmpty());
                        })
                        .map(call -> call.getOriginOwner().getName().split("\\$", -1)[0]))
                .containsOnly(ROOT + "leak.Exemptions");
    }

    @Test
    void theOnePathKnowsNoTestAndNoDump() {
        noClasses()
                .that()
                .resideInAPackage(ROOT + "leak")
                .should()
                .dependOnClassesThat(resideInAPackage(ROOT + "growth").or(equivalentTo(Snapshot.class)))
                .check(CLASSES);
    }
}
