package org.pathseal.benchmarks.exchange;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.stream.IntStream;

/** The few BGP messages that the generator sends. */
final class Bgp {
    static final int HEADER = 19;
    static final int OPEN = 1;
    static final int UPDATE = 2;
    static final int NOTIFICATION = 3;
    static final int KEEPALIVE = 4;
    private static final int HOLD_SECONDS = 240;

    private Bgp() {}

    /** With the capabilities for one family, 4-octet AS numbers, graceful restart (for End-of-RIB), and perhaps ADD-PATH. */
    static byte[] open(int asn, int routerId, boolean v6, boolean addPath) {
        String family = v6 ? "0002" : "0001";
        byte[] capabilities = HexFormat.of()
                .parseHex("0104" + family + "0001" + "40020000" + (addPath ? "4504" + family + "0101" : "") + "4104"
                        + HexFormat.of().toHexDigits(asn));
        return message(
                OPEN,
                ByteBuffer.allocate(64)
                        .put((byte) 4)
                        .putShort((short) 23456)
                        .putShort((short) HOLD_SECONDS)
                        .putInt(routerId)
                        .put((byte) (capabilities.length + 2))
                        .put((byte) 2)
                        .put((byte) capabilities.length)
                        .put(capabilities));
    }

    static byte[] keepalive() {
        return message(KEEPALIVE, ByteBuffer.allocate(0));
    }

    static byte[] endOfRib(boolean v6) {
        return message(
                UPDATE, ByteBuffer.allocate(16).put(HexFormat.of().parseHex(v6 ? "00000006800f03000201" : "00000000")));
    }

    static byte[] update(Scenario.Block block, boolean second, boolean v6) {
        int[] path = second ? block.secondPath() : block.path();
        byte[] nextHop = Lan.memberAddress(second ? block.secondOwner() : block.owner(), v6)
                .toInet()
                .getAddress();
        ByteBuffer body = ByteBuffer.allocate(160 + 7 * block.count()).putInt(0);
        attribute(body, 0x40, 1, 1).put((byte) 0);
        attribute(body, 0x40, 2, 2 + 4 * path.length).put((byte) 2).put((byte) path.length);
        IntStream.of(path).forEach(body::putInt);
        if (!v6) {
            attribute(body, 0x40, 3, 4).put(nextHop);
        }
        attribute(body, 0xc0, 8, 12);
        IntStream.range(0, 3)
                .forEach(i -> body.putShort((short) (1000 + path[path.length - 2] % 1000))
                        .putShort((short) (block.start() + i)));
        IntStream networks =
                IntStream.range(block.start(), block.start() + block.count()).map(Scenario::network);
        if (v6) {
            attribute(body, 0x80, 14, 21 + 7 * block.count())
                    .putInt(0x0002_01_10)
                    .put(nextHop)
                    .put((byte) 0);
            networks.forEach(
                    network -> body.put((byte) 48).putShort((short) 0x2a00).putInt(network));
        }
        if (!second && block.barred() != Scenario.NOBODY) {
            attribute(body, 0xc0, 32, 12).putInt(Lan.SERVER_ASN).putInt(0).putInt(Lan.memberAsn(block.barred()));
        }
        body.putShort(2, (short) (body.position() - 4));
        if (!v6) {
            networks.forEach(network -> body.putInt(24 << 24 | network));
        }
        return message(UPDATE, body);
    }

    static int length(ByteBuffer bytes, int at) {
        return bytes.getChar(at + 16);
    }

    static int type(ByteBuffer bytes, int at) {
        return bytes.get(at + 18);
    }

    /** No UPDATE with a prefix is as short as either family's marker, but for an IPv4 withdrawal. */
    static boolean isEndOfRib(ByteBuffer bytes, int at) {
        return length(bytes, at) <= 30 && bytes.getChar(at + HEADER) == 0;
    }

    private static ByteBuffer attribute(ByteBuffer out, int flags, int type, int length) {
        return out.put((byte) flags).put((byte) type).put((byte) length);
    }

    private static byte[] message(int type, ByteBuffer body) {
        int length = HEADER + body.position();
        return ByteBuffer.allocate(length)
                .putLong(-1)
                .putLong(-1)
                .putShort((short) length)
                .put((byte) type)
                .put(body.flip())
                .array();
    }
}
