package org.pathseal.telemetry.mrt;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;
import org.pathseal.bgp.pipeline.Inspector;
import org.pathseal.bgp.pipeline.PathView;
import org.pathseal.bgp.pipeline.RouteQuery;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.AtomicFiles;

/** Writes the table as TABLE_DUMP_V2 (RFC 6396 section 4.3, RFC 8050 section 4), compressed with gzip. */
final class TableDump {
    private static final int TABLE_DUMP_V2 = 13;
    private static final int PEER_INDEX_TABLE = 1;
    private static final int RIB_IPV4_UNICAST = 2;
    private static final int RIB_IPV6_UNICAST = 4;
    private static final int TO_ADD_PATH = 6;
    private static final int MAX_COUNT = 0xffff;

    private record Source(IpAddress address, int asn, int routerId) {}

    private final Map<Source, Integer> peerIndex = new LinkedHashMap<>();
    private final ByteSink body = new ByteSink(1 << 12);
    private final boolean acceptedOnly;
    private final long epochSecond;
    private int sequence;
    private long routes;

    TableDump(boolean acceptedOnly, long epochSecond) {
        this.acceptedOnly = acceptedOnly;
        this.epochSecond = epochSecond;
    }

    /** Returns how many routes it wrote. The peer index must come first and is known only at the end, so the routes wait in a second file. */
    long write(Path file, Inspector inspector, int routerId) throws IOException {
        Path part = file.resolveSibling(file.getFileName() + ".part");
        try {
            try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(part), 1 << 16)) {
                inspector.routes(RouteQuery.ALL, page -> writePage(page, out));
            } catch (UncheckedIOException e) {
                throw e.getCause();
            }
            AtomicFiles.replace(file, out -> {
                GZIPOutputStream zipped = new GZIPOutputStream(out, 1 << 16);
                writePeerIndex(zipped, routerId);
                Files.copy(part, zipped);
                zipped.finish();
            });
            return routes;
        } finally {
            Files.deleteIfExists(part);
        }
    }

    private void writePeerIndex(OutputStream out, int routerId) throws IOException {
        body.clear();
        body.i32(routerId).u16(0).u16(peerIndex.size());
        for (Source peer : peerIndex.keySet()) {
            peer.address()
                    .writeTo(body.u8(peer.address().family() == Family.IPV6 ? 3 : 2)
                            .i32(peer.routerId()));
            body.i32(peer.asn());
        }
        MrtFiles.writeRecord(out, epochSecond, TABLE_DUMP_V2, PEER_INDEX_TABLE, body);
    }

    private void writePage(List<PathView> page, OutputStream out) {
        Map<Prefix, List<PathView>> byPrefix = page.stream()
                .filter(path -> !acceptedOnly || path.rejection() == null)
                .collect(Collectors.groupingBy(PathView::prefix, LinkedHashMap::new, Collectors.toList()));
        try {
            for (List<PathView> paths : byPrefix.values()) {
                writeEntries(paths.stream().filter(path -> path.pathId() == 0).toList(), out);
                writeEntries(paths.stream().filter(path -> path.pathId() != 0).toList(), out);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void writeEntries(List<PathView> paths, OutputStream out) throws IOException {
        if (paths.isEmpty()) {
            return;
        }
        Prefix prefix = paths.get(0).prefix();
        boolean addPath = paths.get(0).pathId() != 0;
        body.clear();
        prefix.writeTo(body.i32(sequence++));
        int countAt = body.reserve(2);
        int count = 0;
        for (PathView path : paths) {
            byte[] attributes = attributes(acceptedOnly ? path.attributes() : path.received(), prefix.family());
            if (attributes.length <= MAX_COUNT && count < MAX_COUNT) {
                Peer peer = path.peer();
                body.u16(peerIndex.computeIfAbsent(
                                new Source(peer.address(), peer.asn(), peer.routerId()), key -> peerIndex.size()))
                        .i32((int) path.since().getEpochSecond());
                (addPath ? body.i32(path.pathId()) : body)
                        .u16(attributes.length)
                        .bytes(attributes);
                count++;
            }
        }
        body.setU16(countAt, count);
        routes += count;
        MrtFiles.writeRecord(
                out,
                epochSecond,
                TABLE_DUMP_V2,
                (prefix.family() == Family.IPV4 ? RIB_IPV4_UNICAST : RIB_IPV6_UNICAST) + (addPath ? TO_ADD_PATH : 0),
                body);
    }

    /** MP_REACH_NLRI holds only the next hop (section 4.3.4). A signed route has its rebuilt AS_PATH, which is what readers know. */
    private static byte[] attributes(Attributes route, Family family) {
        Attributes plain = route.without(Attribute.BGPSEC_PATH);
        IpAddress nextHop = route.nextHop().isSelf()
                ? new IpAddress(family, 0, 0)
                : route.nextHop().address();
        if (nextHop.family() == Family.IPV4) {
            return plain.with(Attribute.NEXT_HOP, nextHop.v4Bits()).wire();
        }
        IpAddress linkLocal = route.nextHop().linkLocal();
        ByteSink reach = new ByteSink().u8(linkLocal == null ? 16 : 32);
        nextHop.writeTo(reach);
        if (linkLocal != null) {
            linkLocal.writeTo(reach);
        }
        return plain.with(Attribute.MP_REACH_NLRI, reach.toBytes()).wire();
    }
}
