package dev.binderwatch.lab.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.lab.wire.LabDevice;
import java.io.ByteArrayOutputStream;
import org.junit.jupiter.api.Test;

/** The simulated phone's grep fails where Android's do. */
class GrepTest {
    private static String grep(int sdk, String input, String arguments) throws Exception {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        new SimulatedDevice(Spec.of(sdk, Spec.Root.NONE, Leak.NONE, 0), () -> 0)
                .exec("echo '" + input + "' | grep " + arguments + "; echo $?", new LabDevice.Session() {
                    @Override
                    public void write(byte[] bytes) {
                        out.writeBytes(bytes);
                    }

                    @Override
                    public boolean open() {
                        return true;
                    }
                });
        return out.toString(UTF_8);
    }

    @Test
    void fromAndroid14ABracketRangeCrashesAtANonAsciiByte() throws Exception {
        String input = "pid 1\ncafé\npid 2";

        assertThat(grep(34, input, "-E 'pid [0-9]'")).isEqualTo("pid 1\nSegmentation fault\n139\n");
        assertThat(grep(33, input, "-E 'pid [0-9]'")).isEqualTo("pid 1\npid 2\n0\n");
        assertThat(grep(34, input, "-F -e 'pid ' -e '[0-9]'")).isEqualTo("pid 1\npid 2\n0\n");
    }

    @Test
    void upToAndroid10OneNulHidesEveryLineWithoutDashA() throws Exception {
        String input = "pid 1\n\0";

        assertThat(grep(29, input, "-F pid")).isEqualTo("Binary file (standard input) matches\n0\n");
        assertThat(grep(29, input, "-a -F pid")).isEqualTo("pid 1\n0\n");
        assertThat(grep(30, input, "-F pid")).isEqualTo("pid 1\n0\n");
    }

    @Test
    void anOptionThatNoRealGrepHasAnsweredIsRefused() throws Exception {
        assertThat(grep(34, "pid 1", "-P pid")).endsWith("\n2\n");
    }
}
