package org.pathseal.testing;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Messages;

/** A BGP neighbour on a loopback socket, which sends what a test writes and keeps what it is sent. */
public final class RawPeer implements AutoCloseable {
    private static final int UNLIMITED = 1 << 30;

    private final Socket socket = new Socket();
    private final String address;
    private final int asn;
    private final List<byte[]> others = new CopyOnWriteArrayList<>();
    private final Semaphore mayRead = new Semaphore(UNLIMITED);
    private final HeldRoutes routes;
    private volatile boolean ended;

    /** Connects and sends its OPEN. The dialect is the one in which it expects UPDATEs. */
    public RawPeer(String address, int asn, int port, int holdSeconds, String capabilities, Dialect dialect) {
        this.address = address;
        this.asn = asn;
        this.routes = new HeldRoutes(dialect, Relation.INTERNAL);
        try {
            socket.setReceiveBufferSize(1 << 16);
            socket.setTcpNoDelay(true);
            socket.bind(new InetSocketAddress(address, 0));
            socket.connect(new InetSocketAddress("127.0.0.1", port));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        send(Wire.bytes(Wire.hex(Wire.open(asn, holdSeconds, address, capabilities)) + Wire.hex(Wire.message(4, ""))));
        Thread reader = new Thread(this::read, "raw-peer");
        reader.setDaemon(true);
        reader.start();
    }

    public HeldRoutes routes() {
        return routes;
    }

    public synchronized void send(byte[] bytes) {
        try {
            socket.getOutputStream().write(bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** ORIGIN, a path of its own AS and then these, and its address as next hop. */
    public String attributes(int... behind) {
        return Wire.ORIGIN_IGP
                + Wire.asPath(IntStream.concat(IntStream.of(asn), IntStream.of(behind))
                        .toArray())
                + Wire.nextHop(address);
    }

    public void announce(String prefix, int... behind) {
        send(Wire.update("", attributes(behind), Wire.prefix(prefix)));
    }

    public void withdraw(String prefix) {
        send(Wire.update(Wire.prefix(prefix), "", ""));
    }

    public void sendEndOfRib() {
        send(Wire.update("", "", ""));
    }

    /** The bodies, in hexadecimal, of the messages of one type other than UPDATE. */
    public List<String> received(int type) {
        return others.stream()
                .filter(message -> Messages.type(message, 0) == type)
                .map(message -> Wire.hex(message).substring(38))
                .toList();
    }

    public boolean hasEnded() {
        return ended;
    }

    /** Lets it read just this many more messages. */
    public void readAtMost(int messages) {
        mayRead.drainPermits();
        mayRead.release(messages);
    }

    public void stopReading() {
        readAtMost(0);
    }

    public void resumeReading() {
        readAtMost(UNLIMITED);
    }

    private void read() {
        try (socket) {
            DataInputStream in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
            byte[] header = new byte[19];
            while (true) {
                mayRead.acquireUninterruptibly();
                in.readFully(header);
                byte[] message = Arrays.copyOf(header, Messages.length(header, 0));
                in.readFully(message, 19, message.length - 19);
                if (message[18] == Messages.UPDATE) {
                    routes.apply(message, 0);
                } else {
                    others.add(message);
                }
            }
        } catch (IOException closed) {
            ended = true;
        }
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
