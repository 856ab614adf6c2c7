package org.pathseal.benchmarks.exchange;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.TimeUnit;

/** Every member's session, on one thread. */
final class Members implements Closeable {
    private static final int READ_OCTETS = 256 << 10;
    private static final long KEEPALIVE_NANOS = TimeUnit.SECONDS.toNanos(30);

    /** A slow member reads this much at this interval, which is about 2 Mbit/s. */
    private static final int SLOW_OCTETS = 16 << 10;

    private static final long SLOW_NANOS = TimeUnit.MILLISECONDS.toNanos(64);

    private final Selector selector = Selector.open();
    private final List<Member> all = new ArrayList<>();
    private final ByteBuffer input = ByteBuffer.allocateDirect(READ_OCTETS + (1 << 16));
    private final Scenario scenario;
    private Receiver receiver;
    private long lastKeepalive = System.nanoTime();
    private long lastSlowTurn = System.nanoTime();
    private long lastUpdate;
    private long lastPromptUpdate;
    private int established;

    private static final class Member {
        final int index;
        final SocketChannel socket;
        final Queue<ByteBuffer> output = new ArrayDeque<>();
        byte[] unfinished = {};
        boolean up;
        boolean hasTable;

        Member(int index, SocketChannel socket) {
            this.index = index;
            this.socket = socket;
        }
    }

    Members(Scenario scenario, Receiver receiver) throws IOException {
        this.scenario = scenario;
        this.receiver = receiver;
    }

    void setReceiver(Receiver other) {
        receiver = other;
    }

    /** Members connect in the order of their numbers. */
    void connect(int member) throws IOException {
        SocketChannel socket = SocketChannel.open();
        if (scenario.isSlow(member)) {
            socket.setOption(StandardSocketOptions.SO_RCVBUF, 2 * SLOW_OCTETS);
        }
        socket.bind(new InetSocketAddress(Lan.memberAddress(member, scenario.v6).toInet(), 0));
        socket.connect(new InetSocketAddress(Lan.server(scenario.v6), Lan.BGP_PORT));
        socket.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
        all.add(new Member(member, socket));
        socket.register(selector, 0, all.get(member));
        send(member, Bgp.open(Lan.memberAsn(member), Lan.routerId(member), scenario.v6, scenario.hasAddPath(member)));
        send(member, Bgp.keepalive());
    }

    int established() {
        return established;
    }

    /** True once it has been sent End-of-RIB. */
    boolean hasTable(int member) {
        return all.get(member).hasTable;
    }

    /** When the last UPDATE was read. */
    long lastUpdateNanos() {
        return lastUpdate;
    }

    /** The same, leaving out the slow members. */
    long lastPromptUpdateNanos() {
        return lastPromptUpdate;
    }

    void send(int member, byte[] messages) throws IOException {
        all.get(member).output.add(ByteBuffer.wrap(messages));
        write(all.get(member));
    }

    void disconnect(int member) throws IOException {
        all.get(member).socket.close();
    }

    /** Serves the sockets once, waiting at most this long for one to be ready. */
    void serve(int millis) throws IOException {
        selector.select(millis);
        for (SelectionKey key : selector.selectedKeys()) {
            if (key.isValid() && key.isWritable()) {
                write((Member) key.attachment());
            }
            if (key.isValid() && key.isReadable()) {
                read((Member) key.attachment(), READ_OCTETS);
            }
        }
        selector.selectedKeys().clear();
        long now = System.nanoTime();
        boolean keepalive = now - lastKeepalive > KEEPALIVE_NANOS;
        boolean slowTurn = now - lastSlowTurn > SLOW_NANOS;
        lastKeepalive = keepalive ? now : lastKeepalive;
        lastSlowTurn = slowTurn ? now : lastSlowTurn;
        for (Member member : keepalive || slowTurn ? all : List.<Member>of()) {
            if (keepalive && member.socket.isOpen()) {
                send(member.index, Bgp.keepalive());
            }
            if (slowTurn && scenario.isSlow(member.index)) {
                read(member, SLOW_OCTETS);
            }
        }
    }

    private void write(Member member) throws IOException {
        while (!member.output.isEmpty() && member.socket.write(member.output.element()) > 0) {
            member.output.removeIf(buffer -> !buffer.hasRemaining());
        }
        member.socket
                .keyFor(selector)
                .interestOps((scenario.isSlow(member.index) ? 0 : SelectionKey.OP_READ)
                        | (member.output.isEmpty() ? 0 : SelectionKey.OP_WRITE));
    }

    private void read(Member member, int octets) throws IOException {
        if (member.socket.read(input.clear().put(member.unfinished).limit(member.unfinished.length + octets)) < 0) {
            throw new IOException("the server closed the session of member " + member.index);
        }
        int size = input.flip().limit();
        int at = 0;
        boolean anyUpdate = false;
        while (size - at >= Bgp.HEADER && at + Bgp.length(input, at) <= size) {
            int type = Bgp.type(input, at);
            if (type == Bgp.NOTIFICATION || Bgp.length(input, at) < Bgp.HEADER) {
                throw new IOException(
                        "member " + member.index + " was sent a message of type " + type + " that ends its session");
            }
            if (type == Bgp.UPDATE && !Bgp.isEndOfRib(input, at)) {
                at = receiver.take(member.index, input, at);
                anyUpdate = true;
            } else {
                established += type == Bgp.KEEPALIVE && !member.up ? 1 : 0;
                member.up |= type == Bgp.KEEPALIVE;
                member.hasTable |= type == Bgp.UPDATE;
                at += Bgp.length(input, at);
            }
        }
        member.unfinished = new byte[size - at];
        input.get(at, member.unfinished);
        if (anyUpdate) {
            lastUpdate = System.nanoTime();
            lastPromptUpdate = scenario.isSlow(member.index) ? lastPromptUpdate : lastUpdate;
        }
    }

    @Override
    public void close() throws IOException {
        for (Member member : all) {
            member.socket.close();
        }
        selector.close();
    }
}
