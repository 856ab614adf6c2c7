package org.pathseal.labs;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.util.stream.IntStream;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.testing.Wire;

/** A neighbour that sends messages of up to 64 KiB, and throws away all that it is sent. */
final class HeavySender implements Closeable {
    static final int FIRST_ASN = 64_600;
    static final int COMMUNITIES = 15_000;

    /** Extended messages, ADD-PATH for IPv4, diagnostics, soBGP and OV signals. */
    private static final String CAPABILITIES = "0600 4504 00010103 ef020000 f000 f100";

    final String address;
    final int asn;
    private final Socket socket;

    HeavySender(LiveExchange exchange, int number) throws IOException {
        address = "127.0.1." + (number + 1);
        asn = FIRST_ASN + number;
        socket = exchange.dial(address);
        socket.getOutputStream().write(Wire.open(asn, 0, address, Wire.usualCapabilities(asn) + CAPABILITIES));
        send(4, new ByteSink());
        new Thread(this::discard, "heavy-sender").start();
    }

    private void discard() {
        try {
            socket.getInputStream().transferTo(OutputStream.nullOutputStream());
        } catch (IOException closed) {
            // A test that still needs the session fails when it sends.
        }
    }

    static String communities(int variant) {
        ByteSink all = new ByteSink();
        IntStream.range(1, COMMUNITIES).forEach(i -> all.u16(60_000).u16(i % 16));
        return Wire.attribute(0xc0, 8, Wire.hex(all.u16(60_001).u16(variant).toBytes()));
    }

    /** Consecutive /24s, counted from 4.0.0.0 so that lists have them before the members' routes. */
    static byte[] nlri(int first, int count, int pathId) {
        ByteSink all = new ByteSink();
        IntStream.range(first, first + count).forEach(i -> all.i32(pathId).i32(24 << 24 | (4 << 16) + i));
        return all.toBytes();
    }

    byte[] attributes(int origin, String more) {
        return Wire.bytes(Wire.ORIGIN_IGP + Wire.asPath(asn, origin) + Wire.nextHop(address) + more);
    }

    void update(byte[] attributes, byte[] nlri) throws IOException {
        send(2, new ByteSink().u16(0).u16(attributes.length).bytes(attributes).bytes(nlri));
    }

    void withdraw(byte[] nlri) throws IOException {
        send(2, new ByteSink().u16(nlri.length).bytes(nlri).u16(0));
    }

    void send(int type, ByteSink body) throws IOException {
        ByteSink header = new ByteSink().i64(-1).i64(-1).u16(19 + body.size()).u8(type);
        socket.getOutputStream().write(header.bytes(body.toBytes()).toBytes());
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
