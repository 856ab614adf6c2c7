package org.pathseal.daemon.irr;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pathseal.bgp.policy.AsnSet;
import org.pathseal.bgp.policy.PathPattern;
import org.pathseal.bgp.policy.PrefixList;
import org.pathseal.input.AtomicFiles;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Copies of the last good lists, so that a broken file costs nothing after a restart either. Each is a header line with
 * the format's version, the file that it stands for, and then an entry a line.
 */
final class IrrStore {
    private static final Logger LOG = LoggerFactory.getLogger(IrrStore.class);
    private static final String HEADER = "pathseal-irr 1";
    private static final int MAX_OCTETS = 256 << 20;

    private final Path directory;

    IrrStore(Path stateDir) {
        this.directory = stateDir.resolve("irr");
    }

    Optional<IrrList> read(IrrList.Key key) {
        Path copy = copyOf(key);
        if (!Files.exists(copy)) {
            return Optional.empty();
        }
        try {
            String text = InputFiles.readText(copy, MAX_OCTETS);
            if (!text.startsWith(HEADER + "\n") || !text.endsWith("\nend\n")) {
                throw new BadInputException("it is cut short, or does not start with " + Text.quote(HEADER));
            }
            Stream<String> entries = text.lines().skip(2).filter(line -> !line.equals("end"));
            return Optional.of(
                    key.kind() == IrrList.Kind.PREFIXES
                            ? new IrrList(
                                    new PrefixList(
                                            entries.map(PrefixList.Range::parse).toList()),
                                    AsnSet.EMPTY)
                            : new IrrList(
                                    PrefixList.EMPTY,
                                    new AsnSet(entries.map(PathPattern::span).toList())));
        } catch (BadInputException e) {
            LOG.warn("{} is ignored: {}", copy, e.getMessage());
            return Optional.empty();
        }
    }

    /** The text is several times the size of the list, so it is made a line at a time. */
    void write(IrrList.Key key, IrrList list) throws IOException {
        Path copy = copyOf(key);
        if (!Files.exists(copy) || !holds(copy, lines(key, list))) {
            Files.createDirectories(directory);
            AtomicFiles.replace(copy, out -> {
                for (Iterator<byte[]> lines = lines(key, list); lines.hasNext(); ) {
                    out.write(lines.next());
                }
            });
        }
    }

    /** The iterator of a stream that uses flatMap would gather each part whole. */
    private static Iterator<byte[]> lines(IrrList.Key key, IrrList list) {
        Stream<String> head = Stream.of(HEADER, Text.printable(key.file().toString()));
        Stream<String> entries = Stream.concat(
                list.prefixes().ranges().map(PrefixList.Range::toString),
                list.origins().spans());
        return Stream.concat(Stream.concat(head, entries), Stream.of("end"))
                .map(line -> (line + "\n").getBytes(UTF_8))
                .iterator();
    }

    private static boolean holds(Path copy, Iterator<byte[]> lines) throws IOException {
        try (InputStream in = new BufferedInputStream(Files.newInputStream(copy))) {
            while (lines.hasNext()) {
                byte[] line = lines.next();
                if (!Arrays.equals(in.readNBytes(line.length), line)) {
                    return false;
                }
            }
            return in.read() < 0;
        }
    }

    void keepOnly(Set<IrrList.Key> keys) throws IOException {
        Set<Path> wanted = keys.stream().map(this::copyOf).collect(Collectors.toSet());
        if (Files.isDirectory(directory)) {
            try (DirectoryStream<Path> copies = Files.newDirectoryStream(directory, "*.{prefixes,origins}")) {
                for (Path copy : copies) {
                    if (!wanted.contains(copy)) {
                        Files.delete(copy);
                    }
                }
            }
        }
    }

    private Path copyOf(IrrList.Key key) {
        return directory.resolve(
                UUID.nameUUIDFromBytes(key.file().toString().getBytes(UTF_8)) + "." + Text.label(key.kind()));
    }
}
