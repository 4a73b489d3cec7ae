package dev.binderwatch.adb;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RosterTest {
    private final List<Link> pending = new ArrayList<>();
    private final List<String> asked = new ArrayList<>();
    private final Map<String, Identity> behind = new HashMap<>();
    private long nanos;
    private Roster roster = roster();

    private Roster roster(String... wanted) {
        return new Roster(List.of(wanted), pending::add, () -> nanos);
    }

    private void phone(String serialNumber, String bootId, String... serials) {
        List.of(serials).forEach(serial -> behind.put(serial, new Identity(serialNumber, bootId)));
    }

    /** adb lists these serials, online unless a state follows, and each new one is identified. */
    private Map<String, AdbState> list(String... rows) {
        roster.listed(DeviceTracker.parse(String.join(
                "\n",
                List.of(rows).stream()
                        .map(row -> row.contains("\t") ? row : row + "\tdevice")
                        .toList())));
        while (!pending.isEmpty()) {
            Link link = pending.remove(pending.size() - 1);
            Identity identity = behind.get(link.serial);
            asked.add(link.serial);
            List<Roster.SameNumber> known = identity == null ? List.of() : roster.withSameNumber(link, identity);
            roster.assign(
                    link,
                    identity,
                    known.stream()
                            .filter(namesake -> identity.continues(namesake.identity()))
                            .map(Roster.SameNumber::device)
                            .findFirst()
                            .orElse(null));
        }
        return roster.states();
    }

    @Test
    void aPhoneOnTwoTransportsIsNamedByItsUsbSerialAndUsesTheOneThatAnswers() {
        phone("R58M", "boot", "R58M", "ip:5555", "adb-R58M-x._adb-tls-connect._tcp");

        assertThat(list("R58M", "ip:5555", "adb-R58M-x._adb-tls-connect._tcp")).containsOnlyKeys("R58M");
        assertThat(roster.route("R58M")).isEqualTo("R58M");
        assertThat(list("R58M\toffline", "ip:5555")).isEqualTo(Map.of("R58M", AdbState.ONLINE));
        assertThat(roster.route("R58M")).isEqualTo("ip:5555");
        list("R58M", "ip:5555");
        assertThat(roster.route("R58M")).isEqualTo("ip:5555");
        roster.answered("ip:5555", false);
        assertThat(roster.route("R58M")).isEqualTo("R58M");
    }

    @Test
    void aNewPortIsNoDeviceWhileItConnectsButOneThatStaysOfflineIs() {
        phone("R58M", "first", "ip:1");
        phone("R58M", "second", "ip:2");
        list("ip:1");

        assertThat(list("ip:1\toffline", "ip:2\tconnecting")).containsOnlyKeys("ip:1");
        assertThat(list("ip:1\toffline", "ip:2", "ip:3\toffline")).isEqualTo(Map.of("ip:1", AdbState.ONLINE));
        assertThat(roster.nameOf("ip:2")).isEqualTo("ip:1");
        nanos += Duration.ofSeconds(3).toNanos();
        assertThat(roster.states()).containsOnlyKeys("ip:1", "ip:3");
    }

    @Test
    void anotherPhoneAtAnOldAddressIsAnotherDevice() {
        phone("R58M", "boot", "ip:1", "ip:2");
        list("ip:1");
        list();
        phone("ZY22", "other", "ip:1");

        assertThat(list("ip:1")).containsOnlyKeys("ip:1#2");
        assertThat(roster.route("ip:1")).isNull();
        assertThat(list("ip:1", "ip:2")).containsOnlyKeys("ip:1", "ip:1#2");
        assertThat(roster.route("ip:1")).isEqualTo("ip:2");
    }

    @Test
    void boardsWithThePlaceholderSerialNumberAreOneOnlyWithinOneBoot() {
        phone("0123456789ABCDEF", "boot", "ip:1", "ip:2");
        phone("0123456789ABCDEF", "other", "ip:3");
        list("ip:1");

        assertThat(list("ip:2")).containsOnlyKeys("ip:1");
        assertThat(list("ip:3")).containsOnlyKeys("ip:3");
    }

    @Test
    void otherJobsPhonesAreAskedOnlyIfOursHasGoneAndTheyAreWireless() {
        roster = roster("ip:1");
        phone("R58M", "boot", "ip:1", "ip:2");
        phone("ZY22", "other", "ZY22", "ip:9");

        list("ip:1", "ZY22", "ip:9");
        assertThat(asked).containsExactly("ip:1");
        list("ip:2", "ZY22", "ip:9");
        assertThat(asked).doesNotContain("ZY22");
        assertThat(roster.route("ip:1")).isEqualTo("ip:2");
    }

    @Test
    void eachOfAdbsStatesIsKnown() {
        assertThat(list(
                        "a\tno permissions (user in plugdev group; are your udev rules wrong?); see [link]",
                        "twin",
                        "twin\toffline",
                        "(no serial number)",
                        "b\tbootloader",
                        "c\tsomething new"))
                .isEqualTo(Map.of(
                        "a", AdbState.NO_PERMISSIONS,
                        "twin", AdbState.DUPLICATE_SERIAL,
                        "(no serial number)", AdbState.NO_SERIAL,
                        "b", AdbState.BOOTLOADER,
                        "c", AdbState.OFFLINE));
        assertThat(asked).isEmpty();
    }
}
