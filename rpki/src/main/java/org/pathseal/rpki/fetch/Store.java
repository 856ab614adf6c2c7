package org.pathseal.rpki.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.pathseal.input.AtomicFiles;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Text;
import org.pathseal.rpki.objects.Hashes;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The directory that holds copies of repositories, last good objects and key rolls. One process uses it at a time. Its
 * entries are named by hashes, so no stranger chooses a path. The file {@code format} gives the version of all in it.
 */
public final class Store implements AutoCloseable {
    /** The kinds of entry, each in a directory of its name. */
    public enum Shelf {
        ANCHORS,
        ROLLS,
        POINTS,
        RRDP,
        RSYNC,
        SCRATCH
    }

    private static final Logger LOG = LoggerFactory.getLogger(Store.class);
    private static final String FORMAT = "pathseal-repositories 1";

    private static final int PROBE_OCTETS = 1 << 16;

    private final Path directory;
    private final boolean temporary;
    private final FileChannel lock;
    private final Set<Path> used = ConcurrentHashMap.newKeySet();

    private Store(Path directory, boolean temporary) throws IOException {
        this.directory = Files.createDirectories(directory).toAbsolutePath();
        this.temporary = temporary;
        Path format = directory.resolve("format");
        if (!Files.exists(format)) {
            try (Stream<Path> entries = Files.list(directory)) {
                if (entries.anyMatch(
                        entry -> !entry.endsWith("format.new") && !entry.endsWith(Text.label(Shelf.ROLLS)))) {
                    throw new IOException("it is neither empty nor a store of repositories");
                }
            }
        }
        // All in a store is checked when it is read, so a file that was cut short need not put it out of use.
        if (!Files.exists(format)
                || (Files.size(format) < FORMAT.length() && FORMAT.startsWith(InputFiles.readText(format, 1 << 20)))) {
            AtomicFiles.replace(format, out -> out.write((FORMAT + "\n").getBytes(UTF_8)));
        }
        if (!InputFiles.readText(format, 1 << 20).strip().equals(FORMAT)) {
            throw new IOException("its format is not \"" + FORMAT + "\"");
        }
        this.lock = FileChannel.open(directory.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        try {
            if (lock.tryLock() == null) {
                throw new OverlappingFileLockException();
            }
            Disk.deleteTree(shelf(Shelf.SCRATCH));
        } catch (OverlappingFileLockException | IOException e) {
            lock.close();
            throw e instanceof IOException failure ? failure : new IOException("another process is using it", e);
        }
    }

    /**
     * Without a directory, it is a temporary one that goes on closing.
     *
     * @throws BadInputException if it cannot be used
     */
    public static Store open(Optional<Path> directory) {
        try {
            return new Store(
                    directory.isPresent() ? directory.get() : Files.createTempDirectory("pathseal-rpki"),
                    directory.isEmpty());
        } catch (IOException e) {
            throw BadInputException.of(directory.orElse(Path.of(System.getProperty("java.io.tmpdir"))), e);
        }
    }

    /** The same, but on a full or read-only disk it is a temporary one that starts with the last good objects and key rolls. */
    public static Store openOrStandIn(Optional<Path> directory) {
        Optional<String> obstacle = directory.flatMap(Store::whyUnwritable);
        if (obstacle.isEmpty()) {
            return open(directory);
        }
        Store standIn = null;
        try {
            standIn = open(Optional.empty());
            standIn.copyFrom(directory.get());
            LOG.warn("{}: {}; a temporary store stands in until the next start", directory.get(), obstacle.get());
            return standIn;
        } catch (IOException | BadInputException noBetter) {
            if (standIn != null) {
                standIn.close();
            }
            return open(directory);
        }
    }

    public boolean isWritable() {
        return whyUnwritable(directory).isEmpty();
    }

    private static Optional<String> whyUnwritable(Path directory) {
        Path probe = directory.resolve("format.new");
        try {
            Files.createDirectories(directory);
            try {
                Files.write(probe, new byte[PROBE_OCTETS]);
            } finally {
                Files.deleteIfExists(probe);
            }
            return Optional.empty();
        } catch (IOException e) {
            return Optional.of(Text.cause(e));
        }
    }

    private void copyFrom(Path other) throws IOException {
        for (Shelf shelf : EnumSet.of(Shelf.ANCHORS, Shelf.ROLLS, Shelf.POINTS)) {
            Path source = other.resolve(Text.label(shelf));
            try (Stream<Path> entries = Files.isDirectory(source) ? Files.list(source) : Stream.of()) {
                for (Path entry : entries.toList()) {
                    Files.copy(entry, Files.createDirectories(shelf(shelf)).resolve(entry.getFileName()));
                }
            }
        }
    }

    private Path shelf(Shelf shelf) {
        return directory.resolve(Text.label(shelf));
    }

    /** Where an entry belongs. It need not exist. */
    public Path entry(Shelf shelf, String key) {
        Path entry = shelf(shelf).resolve(Hashes.sha256(key));
        used.add(entry);
        return entry;
    }

    /** A name that nothing has. */
    Path scratch() throws IOException {
        return Files.createDirectories(shelf(Shelf.SCRATCH))
                .resolve(UUID.randomUUID().toString());
    }

    /** It is not synced to disk: all that is written this way is verified again when it is read. */
    public void replace(Path entry, AtomicFiles.Content content) throws IOException {
        Path draft = scratch();
        try {
            try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(draft))) {
                content.writeTo(out);
            }
            Files.createDirectories(entry.getParent());
            Files.move(draft, entry, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    /** Removes what has neither been asked for since the last call, nor written since a time. Key rolls always stay. */
    public void prune(Instant keptFrom) {
        for (Shelf shelf : EnumSet.complementOf(EnumSet.of(Shelf.ROLLS))) {
            try (Stream<Path> entries = Files.isDirectory(shelf(shelf)) ? Files.list(shelf(shelf)) : Stream.of()) {
                entries.filter(entry -> !used.contains(entry)).forEach(entry -> removeIfOlder(entry, keptFrom));
            } catch (IOException | UncheckedIOException e) {
                LOG.warn("{}: {}", shelf(shelf), Text.cause(e));
            }
        }
        used.clear();
    }

    private static void removeIfOlder(Path entry, Instant time) {
        try {
            if (Files.getLastModifiedTime(entry).toInstant().isBefore(time)) {
                Disk.deleteTree(entry);
            }
        } catch (IOException e) {
            LOG.warn("{} cannot be removed: {}", entry, Text.cause(e));
        }
    }

    @Override
    public void close() {
        try {
            lock.close();
            if (temporary) {
                Disk.deleteTree(directory);
            }
        } catch (IOException e) {
            LOG.warn("{}: {}", directory, Text.cause(e));
        }
    }
}
