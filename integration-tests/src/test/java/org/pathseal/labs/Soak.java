package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Churn, flaps, new ROAs and reloads for half an hour, while the resident size of a daemon that the launcher started is
 * watched from outside. Nothing here makes it collect garbage. It is not part of the usual run:
 * {@code bin/test -pl integration-tests -am -Dtest=Soak}.
 */
class Soak {
    private static final Duration LENGTH = Duration.ofMinutes(Integer.getInteger("pathseal.soak.minutes", 30));
    private static final int SAMPLES = 10;

    private record Usage(long residentKib, long threads, long descriptors) {}

    @TempDir
    Path directory;

    @Test
    @Timeout(value = 1, unit = TimeUnit.DAYS)
    void resourcesStayFlat() throws IOException {
        try (LiveExchange exchange = new LiveExchange(directory)) {
            exchange.configure("mrt { directory = mrt, rotate-interval = 1m }");
            exchange.addVrps(IntStream.range(0, 800_000));
            Process daemon = exchange.start("PATHSEAL_JAVA_OPTS=-Dio.netty.leakDetection.level=paranoid");
            List<Usage> usages = new ArrayList<>();
            Instant start = Instant.now();
            for (int round = 0; usages.size() < SAMPLES; round++) {
                exchange.churn(5000);
                exchange.changeRoas();
                exchange.reconnect(
                        round % 10 == 0
                                ? IntStream.range(0, LiveExchange.MEMBERS)
                                : IntStream.of(round % LiveExchange.MEMBERS));
                exchange.ask("reload");
                exchange.awaitTables();
                Instant next = start.plusSeconds(round + 1);
                await().until(() -> Instant.now().isAfter(next));
                if (Instant.now()
                        .isAfter(start.plus(
                                LENGTH.multipliedBy(usages.size() + 1).dividedBy(SAMPLES)))) {
                    usages.add(usage(exchange, daemon));
                    System.out.println("after " + (round + 1) + " rounds: " + usages.get(usages.size() - 1));
                }
            }
            Usage early = usages.get(1);
            assertThat(usages.subList(2, SAMPLES))
                    .allMatch(later -> later.residentKib() < early.residentKib() * 1.15
                            && later.threads() <= early.threads() + 4
                            && later.descriptors() <= early.descriptors() + 4);
            assertThat(exchange.log()).doesNotContain("LEAK", "Exception");
        }
    }

    private static Usage usage(LiveExchange exchange, Process daemon) throws IOException {
        try (Stream<Path> threads = Files.list(Path.of("/proc/" + daemon.pid() + "/task"));
                Stream<Path> descriptors = Files.list(Path.of("/proc/" + daemon.pid() + "/fd"))) {
            return new Usage(exchange.residentKib(), threads.count(), descriptors.count());
        }
    }
}
