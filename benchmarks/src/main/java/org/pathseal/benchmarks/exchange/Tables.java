package org.pathseal.benchmarks.exchange;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * What every member holds, against what it should: one octet for each member and prefix, with the expected path in its
 * high half and the held one in its low half. A path is known by a hash of its AS path, next hop and communities.
 */
final class Tables {
    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
    private static final int UNKNOWN_PATH = 3;

    private final Scenario scenario;
    private final byte[][] cells;
    /** For each prefix, the hashes of its first and second path. */
    private final int[] hashes;

    private long wrong;
    private long messages;

    Tables(Scenario scenario) {
        this.scenario = scenario;
        this.cells = new byte[scenario.workload.members][scenario.workload.prefixes];
        this.hashes = new int[2 * scenario.workload.prefixes];
        for (Scenario.Block block : scenario.blocks) {
            for (int second = 0; second < (block.secondOwner() == Scenario.NOBODY ? 1 : 2); second++) {
                byte[] update = Bgp.update(block, second == 1);
                int hash = hashPath(update, Bgp.HEADER + 4, Bgp.HEADER + 4 + u16(update, Bgp.HEADER + 2));
                for (int prefix = block.start(); prefix < block.start() + block.count(); prefix++) {
                    hashes[2 * prefix + second] = hash;
                }
            }
        }
    }

    /** How many cells differ from what is expected. */
    long wrong() {
        return wrong;
    }

    long messages() {
        return messages;
    }

    /** Takes the scenario's present state as the goal for the members that are still there. */
    void expect(IntPredicate present) {
        wrong = 0;
        for (int member = 0; member < cells.length; member++) {
            byte[] row = cells[member];
            for (Scenario.Block block : present.test(member) ? scenario.blocks : List.<Scenario.Block>of()) {
                for (int prefix = block.start(); prefix < block.start() + block.count(); prefix++) {
                    int expected = scenario.expected(member, block, prefix);
                    wrong += expected == (row[prefix] & 0xf) ? 0 : 1;
                    row[prefix] = (byte) (expected << 4 | (row[prefix] & 0xf));
                }
            }
        }
    }

    void update(int member, byte[] bytes, int start, int end) {
        byte[] row = cells[member];
        int withdrawnEnd = start + Bgp.HEADER + 2 + u16(bytes, start + Bgp.HEADER);
        int attributesEnd = withdrawnEnd + 2 + u16(bytes, withdrawnEnd);
        messages++;
        for (int at = start + Bgp.HEADER + 2; at < withdrawnEnd; at += 4) {
            hold(row, prefixAt(bytes, at), Scenario.NOTHING);
        }
        int hash = hashPath(bytes, withdrawnEnd + 2, attributesEnd);
        for (int at = attributesEnd; at < end; at += 4) {
            int prefix = prefixAt(bytes, at);
            hold(
                    row,
                    prefix,
                    hash == hashes[2 * prefix]
                            ? Scenario.FIRST
                            : hash == hashes[2 * prefix + 1] ? Scenario.SECOND : UNKNOWN_PATH);
        }
    }

    private void hold(byte[] row, int prefix, int path) {
        int expected = row[prefix] >> 4;
        wrong += (path == expected ? 0 : 1) - ((row[prefix] & 0xf) == expected ? 0 : 1);
        row[prefix] = (byte) (expected << 4 | path);
    }

    private int prefixAt(byte[] bytes, int at) {
        int nlri = (int) INT.get(bytes, at);
        int prefix = Scenario.prefixOf(nlri & 0xffffff);
        if (nlri != (24 << 24 | Scenario.network(prefix)) || prefix >= scenario.workload.prefixes) {
            throw new IllegalStateException("the server sent a prefix that nobody announced");
        }
        return prefix;
    }

    private static int hashPath(byte[] bytes, int from, int to) {
        int hash = 0;
        for (int at = from; at < to; ) {
            boolean extended = (bytes[at] & 0x10) != 0;
            int type = bytes[at + 1];
            int value = at + (extended ? 4 : 3);
            at = value + (extended ? u16(bytes, at + 2) : bytes[at + 2] & 0xff);
            if (type == 2 || type == 3 || type == 8) {
                int part = type;
                for (int word = type == 2 ? value + 2 : value; word + 4 <= at; word += 4) {
                    // A server may reorder communities, but not a path.
                    part = (type == 8 ? part : part * 0x01000193) + (int) INT.get(bytes, word) * 0x9e3779b1;
                }
                hash += Integer.rotateLeft(part, type * 3);
            }
        }
        return hash;
    }

    static int u16(byte[] bytes, int at) {
        return (bytes[at] & 0xff) << 8 | (bytes[at + 1] & 0xff);
    }
}
