package org.pathseal.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.input.AtomicFiles;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A file in {@code state-dir} that lists neighbours: a header line with its name and version, then an address on each line. */
final class AddressFile {
    private static final Logger LOG = LoggerFactory.getLogger(AddressFile.class);
    private static final int MAX_OCTETS = 1 << 20;

    private final String name;
    private final String header;
    private final String cost;
    private @Nullable Path writtenTo;
    private Set<IpAddress> written = Set.of();
    private boolean failing;

    /** The cost is what follows if the file cannot be read or written, for the log. */
    AddressFile(String name, int version, String cost) {
        this.name = name;
        this.header = "pathseal-" + name + " " + version;
        this.cost = cost;
    }

    /** A missing or damaged file lists nobody. */
    Set<IpAddress> read(Path stateDir) {
        Path file = stateDir.resolve(name);
        try {
            List<String> lines = Files.exists(file)
                    ? InputFiles.readText(file, MAX_OCTETS).lines().toList()
                    : List.of(header);
            if (lines.isEmpty() || !lines.get(0).equals(header)) {
                throw new BadInputException("it does not start with " + Text.quote(header));
            }
            return lines.stream()
                    .skip(1)
                    .filter(line -> !line.isBlank())
                    .map(IpAddress::parse)
                    .collect(Collectors.toSet());
        } catch (BadInputException e) {
            LOG.warn("{} is ignored: {}; {}", file, e.getMessage(), cost);
            return Set.of();
        }
    }

    /** Writes the file if the list has changed. Returns false if that fails. */
    synchronized boolean write(Path stateDir, Supplier<Set<IpAddress>> current) {
        Set<IpAddress> addresses = current.get();
        Path file = stateDir.resolve(name);
        if (file.equals(writtenTo) && addresses.equals(written)) {
            return true;
        }
        String text = Stream.concat(
                        Stream.of(header), addresses.stream().sorted().map(IpAddress::toString))
                .collect(Collectors.joining("\n", "", "\n"));
        try {
            AtomicFiles.replace(file, out -> out.write(text.getBytes(UTF_8)));
            writtenTo = file;
            written = addresses;
            failing = false;
        } catch (IOException e) {
            if (!failing) {
                LOG.warn("cannot write {}: {}; {}", file, Text.cause(e), cost);
            }
            failing = true;
        }
        return !failing;
    }
}
