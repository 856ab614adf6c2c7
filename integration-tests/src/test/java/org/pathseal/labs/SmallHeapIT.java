package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pathseal.testing.Wire;

/** Input past a limit, against a daemon that could not hold it. The daemon must refuse it and go on. */
class SmallHeapIT {
    private static final String SMALL_HEAP = "PATHSEAL_JAVA_OPTS=-Xmx96m";

    /** A shell command that writes the file `big`, the setting that names it, and the refusal. */
    private record Case(String writer, String setting, String refusal) {}

    private static final String TOO_LARGE = "too large for a heap of";
    private static final String EXPORT = "rpki.files = big";
    private static final List<Case> CASES = List.of(
            new Case("truncate -s 5G big", EXPORT, "larger than the limit of 4096 MiB"),
            new Case("truncate -s 300M big", "rpki.slurm = big", "larger than the limit of 256 MiB"),
            new Case("truncate -s 200M big", "rpki.slurm = big", TOO_LARGE),
            new Case("truncate -s 2G big", "bgpsec.key = big", "larger than the limit of 1 MiB"),
            new Case("truncate -s 2G big", "rpki.trust-anchors = big", "larger than the limit of 1 MiB"),
            new Case("truncate -s 65M big", "include \"big\"", "larger than the limit of 64 MiB"),
            new Case("ln -s /dev/zero big", "include \"big\"", TOO_LARGE),
            new Case("(echo 'templates.a = ['; seq 1000000; echo ']') >big", "include \"big\"", TOO_LARGE),
            new Case(repeated("templates.a = ", "[", 100_000) + " >big", "include \"big\"", "nested too deeply"),
            new Case(repeated("{\"roas\":[", " ", 40_000_000) + " | gzip >big", EXPORT, "expands more than"),
            new Case(repeated("{\"roas\":[", "[", 1000) + " >big", EXPORT, "nesting depth"),
            new Case(repeated("{\"roas\":[[", "1,", 5_000_000) + " | gzip >big", EXPORT, TOO_LARGE),
            new Case(repeated("{\"roas\":[\"", "a", 20_000_000) + " | gzip >big", EXPORT, "exceeds the maximum"),
            new Case(repeated("ASN", "a", 20_000_000) + " | gzip >big", EXPORT, "longer than 65536 characters"),
            new Case(
                    repeated("{\"roas\":[", "{\"asn\":1,\"prefix\":\"::/0\"},", 3_000_000) + " >big",
                    EXPORT,
                    TOO_LARGE),
            new Case(repeated("[", "{},", 2_000_000) + " >big", "rpki.slurm = big", TOO_LARGE),
            new Case(
                    repeated("{\"NN\":[", "{\"prefix\":\"::/0\"},", 2_000_000) + " >big",
                    "neighbors.m0.irr.prefix-files = big",
                    TOO_LARGE));

    @TempDir
    Path directory;

    private static String repeated(String head, String part, int times) {
        return "(printf %%s '%s'; yes '%s' | head -n %d | tr -d '\\n')".formatted(head, part, times);
    }

    @Test
    void filesAndTransfersThatAreTooLargeAreRefused() throws IOException {
        try (LiveExchange exchange = new LiveExchange(directory)) {
            exchange.changeRoas();
            exchange.start(SMALL_HEAP);
            exchange.churn(3000);
            for (Case tooLarge : CASES) {
                assertThat(exchange.installed
                                .run("rm -f big; " + tooLarge.writer())
                                .code())
                        .isZero();
                exchange.configure(tooLarge.setting());
                assertThatThrownBy(() -> exchange.ask("reload"), "%s", tooLarge.writer())
                        .hasMessageContaining(tooLarge.refusal());
            }
            try (ServerSocket endless = exchange.replaceCache();
                    Socket client = endless.accept()) {
                OutputStream out = new BufferedOutputStream(client.getOutputStream());
                assertThat(Wire.hex(client.getInputStream().readNBytes(12)))
                        .as("a Serial Query")
                        .startsWith("0201");
                client.getOutputStream().write(Wire.bytes("02080000 00000008"));
                assertThat(Wire.hex(client.getInputStream().readNBytes(8)))
                        .as("a Reset Query")
                        .startsWith("0202");
                out.write(Wire.bytes("02030009 00000008"));
                ByteBuffer record = ByteBuffer.wrap(Wire.bytes("02040000 00000014 01202000 00000000 00000001"));
                assertThatThrownBy(() -> {
                            for (int address = 0; address < 15_000_000; address++) {
                                out.write(record.putInt(12, address).array());
                            }
                        })
                        .isInstanceOf(IOException.class);
            }
            await().untilAsserted(() -> assertThat(exchange.log()).contains("the transfer is " + TOO_LARGE));
            exchange.churn(3000);
            exchange.awaitTables();
        }
    }
}
