package org.pathseal.benchmarks.exchange;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.stream.IntStream;

/** The few BGP messages that the generator sends. */
final class Bgp {
    static final int HEADER = 19;
    static final int UPDATE = 2;
    static final int NOTIFICATION = 3;
    static final int KEEPALIVE = 4;
    private static final int HOLD_SECONDS = 240;

    private Bgp() {}

    /** With the capabilities for IPv4 unicast and 4-octet AS numbers. */
    static byte[] open(int member) {
        ByteBuffer body =
                ByteBuffer.allocate(24).put((byte) 4).putShort((short) 23456).putShort((short) HOLD_SECONDS);
        body.putInt(Lan.memberAddress(member))
                .put(HexFormat.of().parseHex("0e020c0104000100014104"))
                .putInt(Lan.memberAsn(member));
        return message(1, body);
    }

    static byte[] keepalive() {
        return message(KEEPALIVE, ByteBuffer.allocate(0));
    }

    static byte[] endOfRib() {
        return message(UPDATE, ByteBuffer.allocate(4).putInt(0));
    }

    static byte[] update(Scenario.Block block, boolean second) {
        int[] path = second ? block.secondPath() : block.path();
        ByteBuffer body = ByteBuffer.allocate(128 + 4 * block.count()).putInt(0);
        attribute(body, 0x40, 1, 1).put((byte) 0);
        attribute(body, 0x40, 2, 2 + 4 * path.length).put((byte) 2).put((byte) path.length);
        IntStream.of(path).forEach(body::putInt);
        attribute(body, 0x40, 3, 4).putInt(Lan.memberAddress(second ? block.secondOwner() : block.owner()));
        attribute(body, 0xc0, 8, 12);
        IntStream.range(0, 3)
                .forEach(i -> body.putShort((short) (1000 + path[path.length - 2] % 1000))
                        .putShort((short) (block.start() + i)));
        if (!second && block.barred() != Scenario.NOBODY) {
            attribute(body, 0xc0, 32, 12).putInt(Lan.SERVER_ASN).putInt(0).putInt(Lan.memberAsn(block.barred()));
        }
        body.putShort(2, (short) (body.position() - 4));
        IntStream.range(block.start(), block.start() + block.count())
                .forEach(prefix -> body.putInt(24 << 24 | Scenario.network(prefix)));
        return message(UPDATE, body);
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
