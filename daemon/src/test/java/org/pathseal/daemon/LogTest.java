package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.LoggingEvent;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.pathseal.daemon.config.Settings;
import org.pathseal.input.Json;
import org.slf4j.LoggerFactory;

class LogTest {
    @Test
    void aFloodOfOneKindIsCountedAndHidesNoOther() {
        AtomicLong nanos = new AtomicLong();
        LogLimiter limiter = new LogLimiter(nanos::get);
        limiter.setRate(2);
        assertThat(IntStream.range(0, 250)
                        .filter(line -> limiter.admit("flood") == 0)
                        .count())
                .isEqualTo(200);
        assertThat(limiter.admit("other")).isZero();
        nanos.addAndGet(1_000_000_000);
        assertThat(Stream.generate(() -> limiter.admit("flood")).limit(3)).containsExactly(50L, 0L, -1L);
    }

    @Test
    void anEventIsOneLineWhateverItHolds() {
        LoggingEvent event = new LoggingEvent(
                "",
                (Logger) LoggerFactory.getLogger(LogTest.class),
                Level.WARN,
                "neighbor {}: {}",
                new IllegalStateException("a\nb"),
                new Object[] {"n2", "x\n\u001b[2J"});
        assertThat(LogLine.of(event, Settings.Format.TEXT))
                .hasLineCount(1)
                .contains("Z WARN  neighbor n2: x\\u000a\\u001b[2J: java.lang.IllegalStateException: a | b");
        String line = LogLine.of(event, Settings.Format.JSON);
        assertThat(line).hasLineCount(1).contains("\"level\":\"warn\",\"neighbor\":\"n2\"");
        assertThat(Json.parse(line).get("message").text()).isEqualTo("neighbor n2: x\n\u001b[2J");
    }
}
