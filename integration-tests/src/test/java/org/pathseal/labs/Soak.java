package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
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
 * Churn, flaps, new ROAs and reloads for half an hour. It is not part of the usual run:
 * {@code bin/test -pl integration-tests -am -Dtest=Soak}.
 */
class Soak {
    private static final Duration LENGTH = Duration.ofMinutes(Integer.getInteger("pathseal.soak.minutes", 30));
    private static final int SAMPLES = 10;

    private record Usage(long heapKib, long directKib, long threads, long descriptors) {}

    @TempDir
    Path directory;

    @Test
    @Timeout(value = 1, unit = TimeUnit.DAYS)
    void resourcesStayFlat() throws IOException {
        try (LiveExchange exchange = new LiveExchange(directory)) {
            exchange.configure("mrt { directory = mrt, rotate-interval = 1m }");
            Process daemon = exchange.start(
                    "PATHSEAL_JAVA_OPTS='-Dio.netty.leakDetection.level=paranoid -XX:NativeMemoryTracking=summary'");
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
                    .allMatch(later -> later.heapKib() < early.heapKib() * 1.25
                            && later.directKib() < early.directKib() + 4096
                            && later.threads() <= early.threads() + 4
                            && later.descriptors() <= early.descriptors() + 4);
            assertThat(exchange.log()).doesNotContain("LEAK", "Exception");
        }
    }

    private static Usage usage(LiveExchange exchange, Process daemon) throws IOException {
        String jcmd = "\"$(dirname \"$(readlink /proc/%d/exe)\")/jcmd\" %1$d ".formatted(daemon.pid());
        String[] figures = exchange.installed
                .run(jcmd + "GC.class_histogram | awk '/^Total/ {print int($3 / 1024)}'; "
                        + jcmd + "VM.native_memory | sed -n 's/.* Other (.*committed=\\([0-9]*\\)KB.*/\\1/p'; "
                        + "ls /proc/%d/task | wc -l; ls /proc/%1$d/fd | wc -l".formatted(daemon.pid()))
                .out()
                .split("\\s+");
        long[] values = Stream.of(figures).mapToLong(Long::parseLong).toArray();
        return new Usage(values[0], values[1], values[2], values[3]);
    }
}
