package org.pathseal.benchmarks.exchange;

import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What every member holds, against what it should: an octet for each member and prefix. A path is known by a hash of
 * its AS path, next hop and communities.
 */
final class Tables {
    private static final int UNKNOWN_PATH = 4;

    private final Scenario scenario;
    private final byte[][] held;

    /** For a member with ADD-PATH, the path under each prefix and path identifier. */
    private final List<Long2IntOpenHashMap> byPathId;

    /** For each prefix, the hashes of its first and second path. */
    private final int[] hashes;

    Tables(Scenario scenario) {
        this.scenario = scenario;
        this.held = new byte[scenario.members][scenario.prefixes];
        this.byPathId = Stream.generate(Long2IntOpenHashMap::new)
                .limit(scenario.members)
                .toList();
        this.hashes = new int[2 * scenario.prefixes];
        for (Scenario.Block block : scenario.blocks) {
            for (int second = 0; second < (block.secondOwner() == Scenario.NOBODY ? 1 : 2); second++) {
                ByteBuffer update = ByteBuffer.wrap(Bgp.update(block, second == 1, scenario.v6));
                int hash = hashPath(update, Bgp.HEADER + 4, Bgp.HEADER + 4 + update.getChar(Bgp.HEADER + 2));
                for (int prefix = block.start(); prefix < block.start() + block.count(); prefix++) {
                    hashes[2 * prefix + second] = hash;
                }
            }
        }
    }

    /** How many entries of the members that are there differ from what the scenario now asks. */
    long wrong() {
        return IntStream.range(0, held.length)
                .parallel()
                .filter(scenario::isPresent)
                .mapToLong(member -> {
                    long wrong = 0;
                    for (Scenario.Block block : scenario.blocks) {
                        for (int prefix = block.start(); prefix < block.start() + block.count(); prefix++) {
                            wrong += held[member][prefix] == scenario.expected(member, block, prefix) ? 0 : 1;
                        }
                    }
                    return wrong;
                })
                .sum();
    }

    long routes() {
        return Stream.of(held)
                .mapToLong(row -> IntStream.range(0, row.length)
                        .map(prefix -> Integer.bitCount(row[prefix]))
                        .sum())
                .sum();
    }

    /** Different members' UPDATEs may be applied on different threads. */
    void update(int member, ByteBuffer bytes, int start) {
        int withdrawnEnd = start + Bgp.HEADER + 2 + bytes.getChar(start + Bgp.HEADER);
        int attributesEnd = withdrawnEnd + 2 + bytes.getChar(withdrawnEnd);
        int hash = hashPath(bytes, withdrawnEnd + 2, attributesEnd);
        apply(member, bytes, start + Bgp.HEADER + 2, withdrawnEnd, false, hash);
        for (int at = withdrawnEnd + 2; scenario.v6 && at < attributesEnd; at = end(bytes, at)) {
            if (bytes.get(at + 1) == 14) {
                apply(
                        member,
                        bytes,
                        value(bytes, at) + 5 + bytes.get(value(bytes, at) + 3),
                        end(bytes, at),
                        true,
                        hash);
            } else if (bytes.get(at + 1) == 15) {
                apply(member, bytes, value(bytes, at) + 3, end(bytes, at), false, hash);
            }
        }
        apply(member, bytes, attributesEnd, start + Bgp.length(bytes, start), true, hash);
    }

    private void apply(int member, ByteBuffer bytes, int from, int to, boolean announced, int hash) {
        int skip = scenario.hasAddPath(member) ? 4 : 0;
        for (int at = from; at < to; at += skip + (scenario.v6 ? 7 : 4)) {
            int prefix = prefixAt(bytes, at + skip);
            byte path = (byte)
                    (!announced
                            ? Scenario.NOTHING
                            : hash == hashes[2 * prefix]
                                    ? Scenario.FIRST
                                    : hash == hashes[2 * prefix + 1] ? Scenario.SECOND : UNKNOWN_PATH);
            if (skip == 0) {
                held[member][prefix] = path;
            } else {
                int replaced = byPathId.get(member).put((long) bytes.getInt(at) << 32 | prefix, path);
                held[member][prefix] = (byte) (held[member][prefix] + path - replaced);
            }
        }
    }

    private int prefixAt(ByteBuffer bytes, int at) {
        int network = scenario.v6 ? bytes.getInt(at + 3) : bytes.getInt(at) & 0xffffff;
        int prefix = Scenario.prefixOf(network);
        boolean known = scenario.v6 ? bytes.getInt(at) == 0x30_2a00_00 : bytes.get(at) == 24;
        if (!known || network != Scenario.network(prefix) || prefix >= scenario.prefixes) {
            throw new IllegalStateException("the server sent a prefix that nobody announced");
        }
        return prefix;
    }

    private static int hashPath(ByteBuffer bytes, int from, int to) {
        int hash = 0;
        for (int at = from; at < to; at = end(bytes, at)) {
            int type = bytes.get(at + 1);
            if (type == 2 || type == 3 || type == 8 || type == 14) {
                int first = value(bytes, at) + (type == 2 ? 2 : type == 14 ? 4 : 0);
                int last = type == 14 ? first + 16 : end(bytes, at);
                int part = type;
                for (int word = first; word + 4 <= last; word += 4) {
                    // A server may reorder communities, but not a path.
                    part = (type == 8 ? part : part * 0x01000193) + bytes.getInt(word) * 0x9e3779b1;
                }
                hash += Integer.rotateLeft(part, type * 3);
            }
        }
        return hash;
    }

    static int value(ByteBuffer bytes, int attribute) {
        return attribute + ((bytes.get(attribute) & 0x10) != 0 ? 4 : 3);
    }

    static int end(ByteBuffer bytes, int attribute) {
        return value(bytes, attribute)
                + ((bytes.get(attribute) & 0x10) != 0 ? bytes.getChar(attribute + 2) : bytes.get(attribute + 2) & 0xff);
    }
}
