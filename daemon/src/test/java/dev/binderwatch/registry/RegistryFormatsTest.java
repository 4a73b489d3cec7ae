package dev.binderwatch.registry;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.Texts;
import dev.binderwatch.parse.Parsed;
import dev.binderwatch.parse.Source;
import dev.binderwatch.snapshot.RegistryRow;
import dev.binderwatch.snapshot.Snapshot;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Lines that the framework can print but no capture holds, and lines that it might print one day. */
class RegistryFormatsTest {
    private static List<RegistryRow> rows(String registry, String text) {
        Parsed parsed = Texts.parse(text);
        assertThat(parsed.whyNot(Source.REGISTRY)).isNull();
        return parsed.whole().registries().get(registry);
    }

    @Test
    void aReceiverWithoutAProcessRecordHasNoName() {
        assertThat(rows("receivers", "Registered Receivers:\n* ReceiverList{1f 77 (unknown name)/2000/u0 remote:2a}\n"))
                .containsExactly(RegistryRow.ofProcess(1, null, 2_000, 77));
    }

    @Test
    void fieldsAddedAtTheEndOfARowDoNotHideIt() {
        assertThat(rows("receivers", Texts.sample("receivers").replace("11d891e}", "11d891e,euid: 0}")))
                .containsExactly(RegistryRow.ofProcess(2, "com.demo:push", 10_001, 2_000));
        assertThat(rows("appops_watchers", Texts.sample("appops").replace("pid=2000}", "pid=2000 device=0}")))
                .contains(RegistryRow.ofProcess(1, null, 10_001, 2_000));
    }

    @Test
    void aSandboxsConnectionIsCounted() {
        String sandbox = "      -> 2100:com.demo_sdk_sandbox/u0a90i-78999 s1/1 u0/0 WAITING +1s2ms\n";

        assertThat(rows("provider_connections", Texts.sample("providers") + sandbox))
                .contains(RegistryRow.ofProcess(1, "com.demo_sdk_sandbox", null, 2_100));
    }

    @Test
    void anEmptyRegistryIsARead() {
        assertThat(rows("content_observers", "Observer tree:\n Total number of observers: 0\n"))
                .isEmpty();
        assertThat(rows("netstats_calls", "Top openSession callers:\n\nDev stats:\n"))
                .isEmpty();
    }

    static Stream<String> unknownRows() {
        return Stream.of(
                Texts.sample("observers").replace(" observers\n", " listeners\n"),
                Texts.sample("netstats").replace("{uid=", "caller {id="),
                Texts.sample("providers").replace("-> 2000:", "-> pid 2000 "),
                Texts.sample("receivers").replace("48eb5ff 2000 ", "48eb5ff pid=2000 "),
                Texts.sample("appops").replace("from uid=u10a1", "caller=u10a1"),
                Texts.sample("intents").replace("items", "records"));
    }

    @ParameterizedTest
    @MethodSource("unknownRows")
    void rowsInAnUnknownFormMakeAFailedRead(String dump) {
        Parsed parsed = Texts.parse(dump);

        assertThat(parsed.whyNot(Source.REGISTRY))
                .as("a failed read, not fewer entries")
                .isNotNull();
        assertThat(parsed.whole().registries()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"receivers", "services", "proxies", "meminfo"})
    void aSavedDumpThatDumpsysBrokeOffInsideALineIsCut(String sample) {
        String death = "Error with service 'activity' while dumping: DEAD_OBJECT";
        List<String> lines = Texts.sample(sample).lines().toList();
        Parsed parsed = Texts.parse(String.join("\n", lines.subList(0, lines.size() - 2)) + death + "\n");

        assertThat(parsed.refusal()).isEqualTo(death);
        assertThat(parsed.whole()).isEqualTo(Snapshot.EMPTY);
    }
}
