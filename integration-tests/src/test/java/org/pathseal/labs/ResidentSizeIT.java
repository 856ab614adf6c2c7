package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What the operator sees in {@code top}, for a daemon that the launcher started, on each JDK of this machine. */
class ResidentSizeIT {
    private static final int VRPS = 800_000;

    @TempDir
    Path directory;

    static Stream<String> jdks() throws IOException {
        Path installed = Path.of("/usr/lib/jvm");
        Set<String> found = new TreeSet<>(
                Set.of(Path.of(System.getProperty("java.home")).toRealPath().toString()));
        try (Stream<Path> homes = Files.isDirectory(installed) ? Files.list(installed) : Stream.of()) {
            for (Path home :
                    homes.filter(one -> Files.exists(one.resolve("release"))).toList()) {
                if (Pattern.compile("JAVA_VERSION=\"(1[7-9]|[2-9]\\d)")
                        .matcher(Files.readString(home.resolve("release")))
                        .find()) {
                    found.add(home.toRealPath().toString());
                }
            }
        }
        return found.stream();
    }

    @ParameterizedTest
    @MethodSource("jdks")
    void itFollowsTheLiveData(String jdk) throws IOException {
        try (LiveExchange exchange = new LiveExchange(directory)) {
            exchange.addVrps(IntStream.range(0, VRPS));
            exchange.start("PATHSEAL_JAVA=" + jdk + "/bin/java");
            exchange.churn(40_000);
            exchange.awaitVrps();
            exchange.awaitTables();
            long loaded = exchange.residentKib();
            for (int change = 0; change < 60; change++) {
                exchange.addVrps(IntStream.of(VRPS + change));
                exchange.awaitVrps();
            }
            long changed = exchange.residentKib();
            // Whole new sets of data and of routes leave much garbage, which must go back. Compiled code stays.
            for (int round = 0; round < 8; round++) {
                exchange.replaceCache().close();
                exchange.startCache();
                exchange.addVrps(IntStream.of(VRPS + 100 + round));
                exchange.churn(20_000);
                exchange.awaitVrps();
            }
            exchange.awaitTables();
            System.out.printf(
                    Locale.ROOT,
                    "%s: %d KiB loaded, %d after small changes, %d after churn%n",
                    jdk,
                    loaded,
                    changed,
                    exchange.residentKib());
            assertThat(changed).isLessThan(loaded * 115 / 100);
            await().untilAsserted(() -> assertThat(exchange.residentKib()).isLessThan(loaded * 125 / 100));
        }
    }
}
