package dev.binderwatch.transcript;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.SharedFiles;
import dev.binderwatch.parse.Dumps;
import dev.binderwatch.snapshot.Snapshot;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MaskTest {
    private static final String SERIAL = "R58M12ABCDE";

    private static List<String> masked(String serial, String... outputs) {
        Transcript raw = new Transcript(List.of(new Transcript.Device(
                serial,
                Stream.of(outputs)
                        .map(text -> new Exchange("cat", text.getBytes(ISO_8859_1), Exchange.End.WHOLE, 0, 0, 0))
                        .toList())));
        return new Mask(List.of(serial), raw)
                .apply(raw).devices().get(0).exchanges().stream()
                        .map(exchange -> new String(exchange.output(), ISO_8859_1))
                        .toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            usb r58m12abcde, adb-R58M12ABCDE-x7           | usb device-1, adb-device-1-x7
            sync/ada.l+x@mail.example.co.uk: 1            | sync/account-1: 1
            a@163.com b%40example.org A@163.COM           | account-1 account-2 account-1
            Account {name=Ada L, type=com.example}        | Account {name=account-1, type=com.example}
            intent={act=VIEW dat=tel:555 01 cmp=a/.B}     | intent={act=VIEW dat=tel:data-1 cmp=a/.B}
            intent={dat=content://sms/12}                 | intent={dat=content:data-1}
            Intent { dat=a:b (c) clip={text/plain {T:d} e}} (has extras) }; code:X | Intent { dat=a:data-1 clip={text-1} (has extras) }; code:X
            intent={act=call Ada cat=[Ada] typ=Ada id=7 cmp=a/.B clip={x {T:y}}} | intent={act=text-2 cat=[text-3] typ=text-3 id=text-4 cmp=a/.B clip={text-1}}
            Intent { cmp=a/.B extras={Bundle[{to=Ada}]} } | Intent { cmp=a/.B extras={text-1} }
            Notification(channel=Ada L shortcut=Ada contentView=null sound=null tick defaults=0x0 groupKey=Ada (2) vis=PRIVATE) | Notification(channel=text-1 shortcut=text-2 contentView=null sound=null tick defaults=0x0 groupKey=text-3 vis=PRIVATE)
            vis=SECRET publicVersion=Notification(channel=Ada pri=0 sortKey=L actions=2 | vis=SECRET publicVersion=Notification(channel=text-1 pri=0 sortKey=text-2 actions=2
            tempAllowListReason:<broadcast:u0a7:Ada,reason:,reasonCode:PUSH,duration:1>; x | tempAllowListReason:<text-1,reasonCode:PUSH,duration:1>; x
            uid/pid:10007/7 PatternMatcher{LITERAL: Ada}  | uid/pid:10007/7 request-1
            "OkHttp https://intranet.example/u/7" prio=5  | "OkHttp https://address-1" prio=5
            to /192.168.1.20:443 from 10.0.0.7.           | to /address-1:443 from address-2.
            fe80::1c2d:3eff:fe4f:5a6b%wlan0 [2001:db8::7] | address-1%wlan0 [address-2]
            2001:db8:10:20:30:40:50:60                    | address-1
            A4:C1:38:0F:22:9B dev_a4_c1_38_0f_22_9c       | address-1 dev_address-2
            00:00 7 -> /storage/emulated/0/Ada L.jpg      | 00:00 7 -> /storage/file-1
            call +447700900123                            | call number-1
            SSID: "Ada's home"                            | SSID: "network-1"
            AP1A/eng.ada.20240102.030405:userdebug        | AP1A/eng.account-1.20240102.030405:userdebug
            """)
    void masks(String text, String expected) {
        assertThat(masked(SERIAL, text)).containsExactly(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "android.hardware.graphics.composer@2.4-service.pixel",
                "#0 id=1 dur=-2s intent={act=android.intent.action.MAIN cat=[a.B,c.D] typ=text/plain cmp=a/.B}",
                "vendor.qti.hardware.perf@2.2::IPerf/default",
                "ConnectionRecord{5f2 u0 CR com.example/.Sync:@8c1d2e flags=0x1} conn=android.os.BinderProxy@8c1d2e",
                "01-01 12:34:56.789  1500  1520 E art::JavaVMExt::AddGlobalRef",
                "2026-01-02 03:04:05 system_server_crash, trace_2026-01-02-03-04-05-678",
                "Redmi/sunny:12/V14.0.3.0.SKGMIXM:user",
                "1c1f6a3e-7d0b-4c58-9e21-53b8d7f0a6c4",
                "node 57: u0000007b8c c0000007b9d pri 0:139 hs 1 hw 1",
                "Latin-1 \u00e9\u00ff and CR\r\n"
            })
    void leavesAlone(String text) {
        assertThat(masked(SERIAL, text)).containsExactly(text);
    }

    @Test
    void onlyTheBuildsPropertiesKeepTheirValuesAndIdentifiersGoEverywhere() {
        String properties = """
                [ro.build.version.sdk]: [34]
                [ro.product.model]: [Pixel 7]
                [persist.sys.device_name]: [Pixel 7]
                [ro.boot.uart_serial]: [disabled]
                [vendor.ril.imei]: [490154203237518,490154203237526]
                [vendor.x]: [two
                lines]
                [empty]: []
                """;

        assertThat(masked(SERIAL, properties, "Pixel 7 disabled 490154203237526"))
                .containsExactly("""
                        [ro.build.version.sdk]: [34]
                        [ro.product.model]: [Pixel 7]
                        [persist.sys.device_name]: [masked]
                        [ro.boot.uart_serial]: [masked]
                        [vendor.ril.imei]: [masked]
                        [vendor.x]: [masked]
                        [empty]: []
                        """, "Pixel 7 disabled serial-1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1500", "android", "Android"})
    void aSerialThatIsAlsoAPidOrAWordDoesNotDamageTheDumps(String serial) {
        assertThat(masked(serial, "[ro.serialno]: [" + serial + "]\n", "1500 com.android.phone"))
                .containsExactly("[ro.serialno]: [masked]\n", "1500 com.android.phone");
    }

    @Test
    void realCapturesReadTheSameBesideEveryRealPhonesProperties() throws IOException {
        String properties = String.join("", captures("getprop"));
        List<String> dumps = new ArrayList<>();
        for (String kind : List.of("activity-services", "binder-proxies", "meminfo", "service-list", "packages")) {
            dumps.addAll(captures(kind));
        }
        List<String> masked = masked(
                SERIAL, Stream.concat(dumps.stream(), Stream.of(properties)).toArray(String[]::new));

        assertThat(dumps).isNotEmpty();
        assertThat(masked.subList(0, dumps.size()))
                .map(MaskTest::read)
                .isEqualTo(dumps.stream().map(MaskTest::read).toList());
    }

    private static Snapshot read(String dump) {
        return Dumps.ofOutput(dump.getBytes(ISO_8859_1), dump.length()).snapshot();
    }

    private static List<String> captures(String kind) throws IOException {
        List<String> texts = new ArrayList<>();
        try (DirectoryStream<Path> files = Files.newDirectoryStream(SharedFiles.resolve("corpus/" + kind), "*.txt")) {
            for (Path file : files) {
                texts.add(Files.readString(file, ISO_8859_1));
            }
        }
        return texts;
    }
}
