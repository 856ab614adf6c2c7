package org.pathseal.drafts.common;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WorkerTest {
    @Test
    void closingSettlesWhatWasStillWaiting() {
        AtomicInteger settled = new AtomicInteger();
        CompletableFuture<Void> gate = new CompletableFuture<>();
        Worker worker = new Worker("test");
        worker.execute(gate::join);
        IntStream.range(0, 40).forEach(i -> worker.execute(() -> {}, settled::incrementAndGet));
        worker.close();
        worker.execute(() -> {}, settled::incrementAndGet);
        gate.complete(null);
        assertThat(settled).hasValue(41);
    }
}
