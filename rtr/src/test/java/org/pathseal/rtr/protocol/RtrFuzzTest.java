package org.pathseal.rtr.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.testing.Corpus;
import org.pathseal.testing.ManualScheduler;

/** The input is all that a cache sends, over as many connections as it takes. Our answers must be whole PDUs. */
public class RtrFuzzTest {
    public static List<byte[]> seeds() {
        return Corpus.hex(
                "02030001 00000008 02040000 00000014 01181800 c0000200 0000fbf5 02060000 00000020 01203000 20010db8"
                        + "00".repeat(12) + "00000001"
                        + "02090100 00000021" + "ab".repeat(20) + "00000001 30 020b0100 00000010 00000001 00000002"
                        + "02070001 00000018 00000001 00000e10 00000258 00001c20 02000001 0000000c 00000002"
                        + "02030001 00000008 02040000 00000014 00181800 c0000200 0000fbf5 02070001 00000018 00000002 00000e10 00000258 00001c20",
                "02030001 00000008 020b0000 00000014 01000001 00000001 00000002 02080000 00000008",
                "00030001 00000008 00070001 0000000c 00000001",
                "010a0004 00000012 00000000 00000002 6e6f");
    }

    public static void fuzzerTestOneInput(byte[] input) {
        ManualScheduler scheduler = new ManualScheduler();
        AtomicReference<Connector.Events> open = new AtomicReference<>();
        Connector connector = events -> {
            scheduler.execute(() -> {
                open.set(events);
                events.connected();
            });
            return new Connector.Line() {
                @Override
                public void send(byte[] bytes) {
                    assertThat(Bytes.i32(bytes, 4)).isEqualTo(bytes.length);
                }

                @Override
                public void close() {
                    open.set(null);
                }
            };
        };
        new RtrClient(
                        RtrClient.Options.DEFAULT,
                        connector,
                        scheduler,
                        status -> assertThat(status.lastError()).doesNotContain("\n", "\u001b"))
                .start();
        for (int at = 0; at < input.length; at += 36) {
            scheduler.pass(open.get() == null ? 31 : 0);
            if (open.get() != null) {
                open.get().received(Arrays.copyOfRange(input, at, Math.min(input.length, at + 36)));
            }
        }
    }

    @Test
    void knownInputsFindNoFault() throws Exception {
        Corpus.replay(getClass(), seeds(), RtrFuzzTest::fuzzerTestOneInput);
    }
}
