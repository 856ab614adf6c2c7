package org.pathseal.benchmarks.exchange;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Every member's session, on one thread. */
final class Members implements Closeable {
    private static final int READ_OCTETS = 256 << 10;
    private static final long KEEPALIVE_NANOS = TimeUnit.SECONDS.toNanos(30);

    private final Selector selector = Selector.open();
    private final List<Member> all = new ArrayList<>();
    private final ByteBuffer direct = ByteBuffer.allocateDirect(READ_OCTETS);
    private final byte[] input = new byte[READ_OCTETS + 4096];
    private final Tables tables;
    private long lastKeepalive = System.nanoTime();
    private long lastUpdate;
    private int established;

    private static final class Member {
        final int index;
        final SocketChannel socket;
        final Queue<ByteBuffer> output = new ArrayDeque<>();
        byte[] unfinished = {};
        boolean up;

        Member(int index, SocketChannel socket) {
            this.index = index;
            this.socket = socket;
        }
    }

    Members(Tables tables) throws IOException {
        this.tables = tables;
    }

    void connect(int member) throws IOException {
        SocketChannel socket = SocketChannel.open();
        socket.bind(new InetSocketAddress(Lan.memberHost(member), 0));
        socket.connect(new InetSocketAddress(Lan.SERVER, Lan.BGP_PORT));
        socket.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
        all.add(new Member(member, socket));
        socket.register(selector, SelectionKey.OP_READ, all.get(member));
        send(member, Bgp.open(member));
        send(member, Bgp.keepalive());
    }

    int established() {
        return established;
    }

    /** When the last UPDATE was read. */
    long lastUpdateNanos() {
        return lastUpdate;
    }

    void send(int member, byte[] messages) throws IOException {
        all.get(member).output.add(ByteBuffer.wrap(messages));
        write(all.get(member));
    }

    void disconnect(int member) throws IOException {
        all.get(member).socket.close();
    }

    /** Serves the sockets until the condition holds. Returns false if the time runs out first. */
    boolean serveUntil(BooleanSupplier condition, Duration limit) throws IOException {
        long deadline = System.nanoTime() + limit.toNanos();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - deadline > 0) {
                return false;
            }
            selector.select(50);
            for (SelectionKey key : selector.selectedKeys()) {
                if (key.isValid() && key.isWritable()) {
                    write((Member) key.attachment());
                }
                if (key.isValid() && key.isReadable()) {
                    read((Member) key.attachment());
                }
            }
            selector.selectedKeys().clear();
            keepAlive();
        }
        return true;
    }

    private void keepAlive() throws IOException {
        if (System.nanoTime() - lastKeepalive > KEEPALIVE_NANOS) {
            lastKeepalive = System.nanoTime();
            for (Member member : all) {
                if (member.socket.isOpen()) {
                    send(member.index, Bgp.keepalive());
                }
            }
        }
    }

    private void write(Member member) throws IOException {
        while (!member.output.isEmpty() && member.socket.write(member.output.element()) > 0) {
            member.output.removeIf(buffer -> !buffer.hasRemaining());
        }
        member.socket
                .keyFor(selector)
                .interestOps(SelectionKey.OP_READ | (member.output.isEmpty() ? 0 : SelectionKey.OP_WRITE));
    }

    private void read(Member member) throws IOException {
        int count = member.socket.read(direct.clear());
        if (count < 0) {
            throw new IOException("the server closed the session of member " + member.index);
        }
        System.arraycopy(member.unfinished, 0, input, 0, member.unfinished.length);
        direct.get(0, input, member.unfinished.length, count);
        int size = member.unfinished.length + count;
        int at = 0;
        long before = tables.messages();
        for (int end; size - at >= Bgp.HEADER && (end = at + Tables.u16(input, at + 16)) <= size; at = end) {
            if (input[at + 18] == Bgp.UPDATE) {
                tables.update(member.index, input, at, end);
            } else if (input[at + 18] == Bgp.NOTIFICATION || end < at + Bgp.HEADER) {
                throw new IOException(
                        "member " + member.index + " was sent " + HexFormat.of().formatHex(input, at + 16, at + 21));
            } else if (input[at + 18] == Bgp.KEEPALIVE && !member.up) {
                member.up = true;
                established++;
            }
        }
        member.unfinished = Arrays.copyOfRange(input, at, size);
        lastUpdate = tables.messages() > before ? System.nanoTime() : lastUpdate;
    }

    @Override
    public void close() throws IOException {
        for (Member member : all) {
            member.socket.close();
        }
        selector.close();
    }
}
