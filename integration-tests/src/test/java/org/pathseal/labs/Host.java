package org.pathseal.labs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.List;
import org.testcontainers.containers.Container;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.images.builder.Transferable;
import org.testcontainers.utility.MountableFile;

/** One container. Commands run in, and files go to, its directory /lab. */
final class Host {
    private final GenericContainer<?> container;

    Host(GenericContainer<?> container) {
        this.container = container;
    }

    /** Returns standard output, and fails unless the script succeeds. */
    String run(String script) {
        try {
            Container.ExecResult result = container.execInContainer("bash", "-c", "cd /lab 2>/dev/null; " + script);
            if (result.getExitCode() != 0) {
                throw new IllegalStateException(script + ": " + result.getStdout() + result.getStderr());
            }
            return result.getStdout();
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Starts a daemon, with its output in NAME.log. */
    void start(String name, String script) {
        run("setsid bash -c '" + script + "' >>" + name + ".log 2>&1 </dev/null & echo $! >" + name + ".process");
    }

    void signal(String name, String signal) {
        run("kill -" + signal + " $(cat " + name + ".process)");
    }

    /** Sends the signal and waits until the daemon has ended. */
    void end(String name, String signal) {
        signal(name, signal);
        await().until(() -> run("ps -o stat= -p $(cat " + name + ".process) | grep -v Z || true")
                .isEmpty());
    }

    String log(String name) {
        return run("cat " + name + ".log");
    }

    void write(String name, String content) {
        write(name, content.getBytes(UTF_8));
    }

    void write(String name, byte[] content) {
        container.copyFileToContainer(Transferable.of(content), "/lab/" + name + ".new");
        run("mv " + name + ".new " + name);
    }

    void copy(Path file, String name) {
        container.copyFileToContainer(MountableFile.forHostPath(file), "/lab/" + name);
    }

    /** The lines of a script's output, which may be long. */
    List<String> lines(String script) {
        run("set -o pipefail; (" + script + ") >output");
        return container.copyFileFromContainer(
                "/lab/output",
                in -> new BufferedReader(new InputStreamReader(in, UTF_8))
                        .lines()
                        .toList());
    }

    void stop() {
        container.stop();
    }
}
