package org.pathseal.rpki.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.rpki.objects.Location;
import org.pathseal.rpki.objects.RpkiObject;

/** A copy of one rsync module, or of one file in it, made by the rsync program. */
final class RsyncMirror implements Mirror {
    private static final long POLL_MILLIS = 250;
    private static final int POLLS_BETWEEN_SIZES = 20;
    private static final int MAX_MESSAGE_OCTETS = 200;

    /** Files vanished while it ran, as they do when a CA publishes. The manifests will tell. */
    private static final int VANISHED = 24;

    /** Directories too deep or with too long a name, which together could make a path that cannot even be deleted. */
    private static final List<String> TOO_LONG =
            List.of("--exclude=" + "/*".repeat(32) + "/", "--exclude=" + "?".repeat(101) + "*/");

    private final Location uri;
    private final boolean isFile;
    private final FetchSettings settings;
    private final Store store;
    private final Path directory;
    private long octets;

    RsyncMirror(Location uri, boolean isFile, FetchSettings settings, Store store) {
        this.uri = uri;
        this.isFile = isFile;
        this.settings = settings;
        this.store = store;
        this.directory = store.entry(Store.Shelf.RSYNC, uri.toString());
    }

    @Override
    public byte[] read(Location file) {
        return Disk.readObject(
                directory.resolve(
                        isFile
                                ? file.fileName()
                                : file.path().substring(uri.path().length() + 1)),
                file);
    }

    @Override
    public long octets() {
        return octets;
    }

    @Override
    public void update(Deadline deadline) throws IOException {
        String program = settings.rsync().orElseThrow(() -> new IOException("it is turned off"));
        IOException failure = new IOException("no address");
        for (Endpoint endpoint : Addresses.of(uri, settings)) {
            deadline.check();
            Files.createDirectories(directory);
            try {
                run(command(program, endpoint), deadline);
                return;
            } catch (IOException e) {
                failure = e;
            } finally {
                measure();
            }
        }
        throw failure;
    }

    /** Without -l and -D, links and devices are skipped. Times are compared to the nanosecond, or a quick change could be missed. */
    private List<String> command(String program, Endpoint endpoint) {
        List<String> command = new ArrayList<>(List.of(
                program,
                "-t",
                "--modify-window=-1",
                "--no-motd",
                "--quiet",
                "--contimeout=10",
                "--timeout=60",
                "--chmod=D700,F600",
                "--max-size=" + RpkiObject.MAX_OCTETS));
        if (!isFile) {
            command.addAll(TOO_LONG);
            command.addAll(List.of("-r", "--delete", "--include=*/", "--include=*.[a-z][a-z][a-z]", "--exclude=*"));
        }
        command.addAll(List.of("--", "rsync://" + endpoint + "/" + uri.path() + (isFile ? "" : "/"), directory + "/"));
        return command;
    }

    private void run(List<String> command, Deadline deadline) throws IOException {
        Path errors = store.scratch();
        ProcessBuilder builder = new ProcessBuilder(command)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(errors.toFile());
        // Other variables can send rsync through a proxy or a shell, and without a password it would ask the terminal.
        builder.environment().keySet().retainAll(Set.of("PATH"));
        builder.environment().put("RSYNC_PASSWORD", "");
        Process process = builder.start();
        try {
            process.getOutputStream().close();
            for (int polls = 1; !process.waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS); polls++) {
                deadline.check();
                if (Files.size(errors) > RpkiObject.MAX_OCTETS) {
                    throw new IOException("the server sends errors without end");
                }
                if (polls % POLLS_BETWEEN_SIZES == 0) {
                    measure();
                }
            }
            if (process.exitValue() != 0 && process.exitValue() != VANISHED) {
                try (InputStream in = Files.newInputStream(errors)) {
                    throw new IOException("exit code " + process.exitValue() + ": "
                            + new String(in.readNBytes(MAX_MESSAGE_OCTETS), UTF_8)
                                    .lines()
                                    .findFirst()
                                    .orElse(""));
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        } finally {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
            Files.deleteIfExists(errors);
        }
    }

    private void measure() throws IOException {
        octets = Disk.treeSize(directory);
        if (octets > MAX_OCTETS) {
            Disk.deleteTree(directory);
            throw new IOException("it holds more than " + (MAX_OCTETS >> 30) + " GiB");
        }
    }
}
