package org.pathseal.cli;

import java.nio.file.Path;
import java.time.Clock;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jline.utils.Signals;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.cli.command.Action;
import org.pathseal.daemon.Daemon;
import org.pathseal.daemon.Logging;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "run",
        description = "Run the daemon in the foreground. SIGHUP reloads; SIGTERM closes the sessions and exits.")
final class RunCommand extends Action {
    private static final Logger LOG = LoggerFactory.getLogger(RunCommand.class);

    @Option(
            names = {"-c", "--config"},
            required = true,
            paramLabel = "FILE",
            description = "The configuration.")
    private Path file = Path.of("");

    @Override
    public void run() {
        Logging.startDaemonLog();
        HeapKeeper.start();
        Thread.setDefaultUncaughtExceptionHandler((thread, cause) -> die(cause));
        // A signal that comes during the start is acted on after it.
        CompletableFuture<Daemon> started = new CompletableFuture<>();
        CompletableFuture<Void> stop = new CompletableFuture<>();
        Signals.register("HUP", () -> started.thenAccept(RunCommand::reload));
        Stream.of("TERM", "INT").forEach(signal -> Signals.register(signal, () -> stop.complete(null)));
        try (Daemon daemon = Daemon.start(file, Clock.systemUTC(), RunCommand::die)) {
            started.complete(daemon);
            stop.join();
            LOG.info("stopping");
        } finally {
            Logging.stop();
        }
    }

    private static void reload(Daemon daemon) {
        try {
            daemon.reload(false);
        } catch (BadInputException e) {
            LOG.error("reload refused, and nothing has changed: {}", e.getMessage());
        } catch (RuntimeException e) {
            Faults.report("reloading", e);
        }
    }

    /** Better no route server than one that serves routes it can no longer withdraw. */
    private static void die(Throwable cause) {
        try {
            if (cause
                    instanceof
                    OutOfMemoryError) { // of buffers, whose limit is the heap's size; the JVM itself ends on a full
                // heap
                LOG.error("{} ({})", OutOfMemory.advice(), Text.cause(cause));
            } else {
                LOG.error("a thread that routing depends on has died, so Pathseal ends", cause);
            }
            Logging.stop();
        } finally {
            Runtime.getRuntime().halt(1);
        }
    }
}
