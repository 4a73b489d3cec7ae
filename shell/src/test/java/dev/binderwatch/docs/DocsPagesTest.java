package dev.binderwatch.docs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.binderwatch.config.Config;
import dev.binderwatch.config.ConfigFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The links and the config examples of the documentation. */
class DocsPagesTest {
    private static final Pattern MENTION = Pattern.compile("docs/[\\w/-]+\\.md(#[\\w-]+)?");

    @Test
    void everyLinkLeadsToAFileAndAHeading() throws IOException {
        List<String> broken = new ArrayList<>();
        for (Page page : Page.all()) {
            for (String link : page.links()) {
                if (!leadsSomewhere(page, link)) {
                    broken.add(page + ": " + link);
                }
            }
        }

        assertThat(broken).isEmpty();
    }

    @Test
    void thePagesOfTheDistributionLinkOnlyToWhatItShips() throws IOException {
        List<Path> shipped = Stream.of("docs", "config", "dashboards", "LICENSE", "THIRD-PARTY-NOTICES.md")
                .map(Page.CHECKOUT::resolve)
                .toList();

        assertThat(Page.all().stream().flatMap(page -> page.links().stream().map(page::target)))
                .isNotEmpty()
                .allMatch(target -> shipped.stream().anyMatch(target::startsWith));
    }

    @Test
    void theReadmeLinksToEveryPage() throws IOException {
        Page readme = Page.read(Page.CHECKOUT.resolve("README.md"));

        assertThat(readme.links().stream().map(readme::target))
                .containsAll(Page.all().stream()
                        .map(Page::file)
                        .filter(file -> !file.endsWith("README.md"))
                        .toList());
    }

    @Test
    void theShippedConfigAndAlertsPointAtPagesThatExist() throws IOException {
        Page readme = Page.read(Page.CHECKOUT.resolve("README.md"));
        List<String> mentions = new ArrayList<>();
        for (String file : List.of("config/binderwatch.yaml", "config/prometheus/alerts.yml")) {
            MENTION.matcher(Files.readString(Page.CHECKOUT.resolve(file)))
                    .results()
                    .forEach(mention -> mentions.add(mention.group()));
        }

        assertThat(mentions).isNotEmpty().allSatisfy(link -> assertThat(leadsSomewhere(readme, link))
                .as(link)
                .isTrue());
    }

    @Test
    void everyConfigExampleIsAccepted(@TempDir Path dir) throws IOException {
        List<String> examples = new ArrayList<>();
        for (Page page : Page.all()) {
            page.blocks("yaml").stream()
                    .filter(yaml -> !yaml.contains("\njobs:")) // That is a workflow for GitHub.
                    .forEach(examples::add);
            page.spans().stream()
                    .filter(span -> span.matches("[a-z_]+: \\{.*}"))
                    .map(span -> span.replace(": N}", ": 1}"))
                    .forEach(examples::add);
        }

        assertThat(examples).isNotEmpty().allSatisfy(yaml -> assertThatCode(() ->
                        ConfigFile.read(Files.writeString(dir.resolve("example.yaml"), yaml), new Config.Builder()))
                .doesNotThrowAnyException());
    }

    private static boolean leadsSomewhere(Page from, String link) throws IOException {
        Path target = from.target(link);
        int anchor = link.indexOf('#');
        return Files.exists(target)
                && (anchor < 0 || Page.read(target).anchors().contains(link.substring(anchor + 1)));
    }
}
