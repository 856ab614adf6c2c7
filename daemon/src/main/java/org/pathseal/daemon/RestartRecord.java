package org.pathseal.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.session.NeighborStatus;
import org.pathseal.bgp.session.Offer;
import org.pathseal.bgp.session.SessionSettings;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.AtomicFiles;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The neighbours that would keep our routes if we restarted now. It is in {@code state-dir}, so that the next process
 * knows that it is a restart and whom to wait for. The file has a header line with its version, then an address a line.
 */
final class RestartRecord {
    private static final Logger LOG = LoggerFactory.getLogger(RestartRecord.class);
    private static final String FILE = "restart";
    private static final String HEADER = "pathseal-restart 1";
    private static final int MAX_OCTETS = 1 << 20;

    private @Nullable Set<IpAddress> written;
    private boolean failing;

    /** A missing or damaged file means a first start, which is always safe. */
    static Set<IpAddress> read(Path stateDir, List<SessionSettings> entries) {
        Path file = stateDir.resolve(FILE);
        try {
            List<String> lines = Files.exists(file)
                    ? InputFiles.readText(file, MAX_OCTETS).lines().toList()
                    : List.of(HEADER);
            if (lines.isEmpty() || !lines.get(0).equals(HEADER)) {
                throw new BadInputException("it does not start with " + Text.quote(HEADER));
            }
            return lines.stream()
                    .skip(1)
                    .map(IpAddress::parse)
                    .filter(address -> entries.stream()
                            .anyMatch(entry -> restarts(entry)
                                    && entry.conduct().enabled()
                                    && entry.addresses().covers(Prefix.host(address))))
                    .collect(Collectors.toSet());
        } catch (BadInputException e) {
            LOG.warn("{} is ignored, so this counts as a first start: {}", file, e.getMessage());
            return Set.of();
        }
    }

    synchronized void update(Path stateDir, List<NeighborStatus> neighbors) {
        Set<IpAddress> helpers = neighbors.stream()
                .filter(neighbor -> restarts(neighbor.settings()))
                .filter(neighbor -> neighbor.session() != null
                        && neighbor.session().negotiated().restart().supported())
                .map(NeighborStatus::address)
                .collect(Collectors.toCollection(TreeSet::new));
        if (helpers.equals(written)) {
            return;
        }
        String text = Stream.concat(Stream.of(HEADER), helpers.stream().map(IpAddress::toString))
                .collect(Collectors.joining("\n", "", "\n"));
        try {
            AtomicFiles.replace(stateDir.resolve(FILE), out -> out.write(text.getBytes(UTF_8)));
            written = helpers;
            failing = false;
        } catch (IOException e) {
            if (!failing) {
                LOG.warn("cannot write {}: {}; a restart may not be graceful", stateDir.resolve(FILE), Text.cause(e));
            }
            failing = true;
        }
    }

    private static boolean restarts(SessionSettings entry) {
        return entry.offer().restart().mode() == Offer.Mode.FULL;
    }
}
