package org.pathseal.benchmarks.exchange;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;

/** The floor: it passes each member's UPDATEs on to all the others, unread. No server can be faster with this generator. */
public final class Relay {
    private static final int WRITE_OCTETS = 256 << 10;

    /** Messages that one member sent, and where they end in the log. */
    private record Stretch(Member from, int end) {}

    private static final class Member {
        final SocketChannel socket;
        final ByteBuffer input = ByteBuffer.allocate(1 << 17);
        int stretch;
        int sent;

        Member(SocketChannel socket) {
            this.socket = socket;
        }
    }

    private final ByteBuffer log = ByteBuffer.allocateDirect(64 << 20);
    private final List<Stretch> stretches = new ArrayList<>();
    private final List<Member> members = new ArrayList<>();

    private Relay() {}

    public static void main(String[] args) throws IOException {
        new Relay().run();
    }

    private void run() throws IOException {
        try (Selector selector = Selector.open();
                ServerSocketChannel server = ServerSocketChannel.open()) {
            server.setOption(StandardSocketOptions.SO_REUSEADDR, true)
                    .bind(new InetSocketAddress(Lan.BGP_PORT), 4096)
                    .configureBlocking(false)
                    .register(selector, SelectionKey.OP_ACCEPT);
            while (server.isOpen()) {
                selector.select();
                for (SelectionKey key : selector.selectedKeys()) {
                    if (key.isAcceptable()) {
                        Member member = new Member(server.accept());
                        member.socket.write(ByteBuffer.wrap(Bgp.keepalive()));
                        member.socket
                                .setOption(StandardSocketOptions.TCP_NODELAY, true)
                                .configureBlocking(false)
                                .register(selector, SelectionKey.OP_READ, member);
                        members.add(member);
                    } else if (key.isReadable()) {
                        read((Member) key.attachment());
                    }
                }
                selector.selectedKeys().clear();
                for (Member member : members) {
                    write(member);
                    member.socket
                            .keyFor(selector)
                            .interestOps(
                                    SelectionKey.OP_READ | (member.sent < log.position() ? SelectionKey.OP_WRITE : 0));
                }
            }
        }
    }

    private void read(Member member) throws IOException {
        ByteBuffer input = member.input;
        if (member.socket.read(input) < 0) {
            throw new IOException("a member has left");
        }
        int before = log.position();
        int at = 0;
        for (;
                input.position() - at >= Bgp.HEADER && at + Bgp.length(input, at) <= input.position();
                at += Bgp.length(input, at)) {
            if (Bgp.type(input, at) == Bgp.UPDATE && !Bgp.isEndOfRib(input, at)) {
                log.put(log.position(), input, at, Bgp.length(input, at))
                        .position(log.position() + Bgp.length(input, at));
            }
        }
        input.flip().position(at).compact();
        if (log.position() > before) {
            stretches.add(new Stretch(member, log.position()));
        }
    }

    private void write(Member member) throws IOException {
        while (member.stretch < stretches.size()
                && (stretches.get(member.stretch).from().equals(member)
                        || stretches.get(member.stretch).end() <= member.sent)) {
            member.sent = Math.max(member.sent, stretches.get(member.stretch++).end());
        }
        int end = member.sent;
        for (int i = member.stretch;
                i < stretches.size() && !stretches.get(i).from().equals(member) && end - member.sent < WRITE_OCTETS;
                i++) {
            end = stretches.get(i).end();
        }
        if (end > member.sent) {
            member.sent += member.socket.write(log.slice(member.sent, Math.min(WRITE_OCTETS, end - member.sent)));
        }
    }
}
