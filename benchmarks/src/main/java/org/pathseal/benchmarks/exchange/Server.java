package org.pathseal.benchmarks.exchange;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.pathseal.input.Text;

/** A contender's process, in the server's network namespace. */
final class Server implements Closeable {
    private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(1);
    /** Reading a process's state is work too, which the generator must not do between any two reads. */
    private static final long ASK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    /** Timers tick now and then, so a quiet second may still cost this much. */
    private static final Duration QUIET_CPU = Duration.ofMillis(20);

    private final Process process;
    private final Path log;
    private Duration cpuSeen = Duration.ZERO;
    private long busyAtNanos = System.nanoTime();
    private long askedAtNanos = System.nanoTime();

    Server(Contender contender, Scenario scenario, Path directory) throws IOException {
        String name = Text.label(contender);
        List<String> command = new ArrayList<>(List.of("ip", "netns", "exec", System.getProperty("bench.namespace")));
        command.addAll(contender.prepare(scenario, directory));
        log = directory.resolve(name + ".log");
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
    }

    /** True once it has done next to nothing for a second. Call it often. */
    boolean isQuiet() {
        if (System.nanoTime() - askedAtNanos < ASK_NANOS) {
            return false;
        }
        askedAtNanos = System.nanoTime();
        if (!process.isAlive()) {
            throw new IllegalStateException("the server ended; see " + log);
        }
        if (cpu().minus(cpuSeen).compareTo(QUIET_CPU) > 0) {
            cpuSeen = cpu();
            busyAtNanos = System.nanoTime();
        }
        return System.nanoTime() - busyAtNanos > QUIET_NANOS;
    }

    /** When {@link #isQuiet} last saw it at work. */
    long busyAtNanos() {
        return busyAtNanos;
    }

    Duration cpu() {
        return process.info().totalCpuDuration().orElse(Duration.ZERO);
    }

    double peakResidentMib() throws IOException {
        Matcher peak = Pattern.compile("VmHWM:\\s*(\\d+)")
                .matcher(Files.readString(Path.of("/proc/" + process.pid() + "/status")));
        if (!peak.find()) {
            throw new IOException("the server's status has no VmHWM");
        }
        return Long.parseLong(peak.group(1)) / 1024.0;
    }

    @Override
    public void close() {
        process.destroy();
        if (process.onExit()
                .completeOnTimeout(process, 10, TimeUnit.SECONDS)
                .join()
                .isAlive()) {
            process.destroyForcibly().onExit().join();
        }
    }
}
