package dev.binderwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DistributionIT {
    @TempDir
    Path dir;

    private static Path archive(String suffix) throws IOException {
        try (Stream<Path> files = Files.list(Program.JAR.getParent())) {
            return files.filter(file -> file.toString().endsWith(suffix))
                    .findFirst()
                    .orElseThrow();
        }
    }

    @Test
    void unpackedUnderAPathWithSpacesItRunsTheDemo() throws Exception {
        Path home = Files.createDirectories(dir.resolve("my tools/binder watch"));
        Program.start(dir, "tar", "-xzf", archive(".tar.gz"), "-C", home, "--strip-components=1")
                .output();
        Path link = Files.createSymbolicLink(dir.resolve("bw"), home.resolve("bin/binderwatch"));
        Map<String, String> installed = Map.of("BINDERWATCH_JAR", "");

        assertThat(new Program(dir, installed, link, "--version").output()).matches("binderwatch \\d+\\.\\d+\\.\\d+\n");
        assertThat(new Program(dir, installed, link, "run", "--help").output()).contains("Examples:", "--fail-on");
        try (Program demo = new Program(dir, installed, link, "demo", "--listen", "127.0.0.1:0")) {
            demo.awaitLog("warning stuck_destroying");
            assertThat(demo.findings()).noneMatch(finding -> finding.device().equals("sim-healthy"));
            demo.process.destroy();
            assertThat(demo.exit()).isZero();
        }
    }

    @Test
    void theZipHoldsEverythingAndTheNoticesNameEveryLibrary() throws IOException {
        try (ZipFile zip = new ZipFile(archive(".zip").toFile())) {
            List<String> names = zip.stream()
                    .map(ZipEntry::getName)
                    .map(name -> name.substring(name.indexOf('/') + 1))
                    .toList();
            String notices = Files.readString(Program.CHECKOUT.resolve("THIRD-PARTY-NOTICES.md"));

            assertThat(names)
                    .contains(
                            "bin/binderwatch.cmd",
                            "LICENSE",
                            "THIRD-PARTY-NOTICES.md",
                            "config/binderwatch.yaml",
                            "dashboards/fleet.json",
                            "docs/runbook.md");
            assertThat(names)
                    .filteredOn(name -> name.matches("lib/(?!binderwatch).*\\.jar"))
                    .isNotEmpty()
                    .allSatisfy(jar -> assertThat(notices).contains("`" + jar.replaceAll("lib/|-\\d.*", "") + "`"));
        }
    }
}
