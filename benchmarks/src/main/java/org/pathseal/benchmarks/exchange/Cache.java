package org.pathseal.benchmarks.exchange;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An RTR cache for one router, with a first set of ROAs and one change to it. */
final class Cache implements Closeable {
    private static final int SESSION = 7;

    private final ServerSocket server = new ServerSocket();
    private final Scenario scenario;
    private volatile @Nullable Socket router;
    private volatile int version;
    private volatile int serial;
    private volatile long loadStartedNanos;
    private volatile boolean delivered;

    Cache(Scenario scenario) throws IOException {
        this.scenario = scenario;
        server.setReuseAddress(true);
        server.bind(new InetSocketAddress(Lan.CACHE, Lan.RTR_PORT));
        Thread thread = new Thread(this::serve, "cache");
        thread.setDaemon(true);
        thread.start();
    }

    boolean hasDelivered() {
        return delivered;
    }

    long loadStartedNanos() {
        return loadStartedNanos;
    }

    synchronized void publishLaterRoas() throws IOException {
        serial = 1;
        requireNonNull(router)
                .getOutputStream()
                .write(header(ByteBuffer.allocate(12), 0, SESSION, 12)
                        .putInt(serial)
                        .array());
    }

    private void serve() {
        while (!server.isClosed()) {
            try (Socket socket = server.accept()) {
                socket.setTcpNoDelay(true);
                router = socket;
                DataInputStream in = new DataInputStream(socket.getInputStream());
                while (true) {
                    ByteBuffer head = ByteBuffer.allocate(8).putLong(in.readLong());
                    answer(socket.getOutputStream(), head, ByteBuffer.wrap(in.readNBytes(head.getInt(4) - 8)));
                }
            } catch (IOException routerLeft) {
                router = null;
            }
        }
    }

    private synchronized void answer(OutputStream out, ByteBuffer head, ByteBuffer body) throws IOException {
        version = head.get(0);
        boolean reset = head.get(1) == 2;
        List<Scenario.Roa> roas = new ArrayList<>(reset ? scenario.roas : List.of());
        if (serial == 1 && (reset || body.getInt(0) == 0)) {
            roas.addAll(scenario.laterRoas);
        }
        ByteBuffer response = header(ByteBuffer.allocate(32 + 32 * roas.size()), 3, SESSION, 8);
        for (Scenario.Roa roa : roas) {
            if (roa.v6()) {
                header(response, 6, 0, 32)
                        .putInt(0x01303000)
                        .putLong(0x2aL << 56 | (long) roa.network() << 16)
                        .putLong(0);
            } else {
                header(response, 4, 0, 20).putInt(0x01181800).putInt(roa.network() << 8);
            }
            response.putInt(roa.asn());
        }
        header(response, 7, SESSION, 24).putInt(serial).putInt(3600).putInt(600).putInt(7200);
        loadStartedNanos = reset ? System.nanoTime() : loadStartedNanos;
        out.write(response.array(), 0, response.position());
        delivered = true;
    }

    private ByteBuffer header(ByteBuffer out, int type, int field, int length) {
        return out.put((byte) version).put((byte) type).putShort((short) field).putInt(length);
    }

    @Override
    public void close() throws IOException {
        server.close();
    }
}
