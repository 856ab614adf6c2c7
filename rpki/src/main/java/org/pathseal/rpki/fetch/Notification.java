package org.pathseal.rpki.fetch;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.pathseal.rpki.objects.Location;

/** What an RRDP server offers (RFC 8182 section 3.5.1). */
record Notification(String session, BigInteger serial, Link snapshot, NavigableMap<BigInteger, Link> deltas) {
    /** A file and its SHA-256. */
    record Link(Location uri, String hash) {}

    /** Beyond this many, the snapshot is quicker. */
    private static final int MAX_DELTAS = 300;

    static Notification read(Path file, RrdpDocument document, Location origin) throws IOException {
        List<RrdpDocument.Element> root = new ArrayList<>();
        List<Link> snapshots = new ArrayList<>();
        NavigableMap<BigInteger, Link> deltas = new TreeMap<>();
        document.read(file, "notification", root::add, element -> {
            Link link = new Link(
                    Location.parse(element.require("uri")),
                    element.require("hash").toLowerCase(Locale.ROOT));
            if (!link.uri().hasServerOf(origin) || !link.hash().matches("\\p{XDigit}{64}")) {
                throw new IOException("it names a file on another server (RFC 9674), or with a bad hash");
            }
            if (element.name().equals("snapshot") && snapshots.isEmpty()) {
                snapshots.add(link);
            } else if (!element.name().equals("delta") || deltas.put(element.serial(), link) != null) {
                throw new IOException("it has an unknown or repeated element");
            }
            if (deltas.size() > MAX_DELTAS) {
                deltas.pollFirstEntry();
            }
        });
        if (snapshots.isEmpty()) {
            throw new IOException("it names no snapshot");
        }
        return new Notification(root.get(0).require("session_id"), root.get(0).serial(), snapshots.get(0), deltas);
    }

    /** The deltas that lead from a serial to the present one, if all are offered. */
    Optional<NavigableMap<BigInteger, Link>> deltasAfter(BigInteger known) {
        return known.compareTo(serial) > 0
                ? Optional.empty()
                : Optional.of(deltas.subMap(known, false, serial, true))
                        .filter(chain -> BigInteger.valueOf(chain.size()).equals(serial.subtract(known)));
    }

    /** The hash of the delta to a serial, or empty. */
    String deltaHash(BigInteger to) {
        return Optional.ofNullable(deltas.get(to)).map(Link::hash).orElse("");
    }
}
