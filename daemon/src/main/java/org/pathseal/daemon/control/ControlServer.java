package org.pathseal.daemon.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.BufferedWriter;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.net.ConnectException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves commands on a Unix socket that only its owner and group can use. Each client has a thread, so it delays only itself. */
public final class ControlServer implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(ControlServer.class);
    private static final int MAX_REQUEST_OCTETS = 1 << 20;
    /** Past this, the oldest client is dropped, so that stuck ones can never lock the operator out. */
    private static final int MAX_CLIENTS = 64;

    private final Path path;
    private final Commands commands;
    private final ServerSocketChannel server;
    private final Deque<SocketChannel> clients = new ArrayDeque<>();
    private final ThreadFactory threads = new DefaultThreadFactory("control", true);
    private final AtomicBoolean opened = new AtomicBoolean();

    /** Binds the socket. Clients wait until {@link #open}. */
    public ControlServer(Path path, Commands commands) {
        this.path = path;
        this.commands = commands;
        try {
            this.server = bind(path);
        } catch (IOException e) {
            throw new BadInputException("control.socket: cannot open " + path + ": " + Text.cause(e));
        }
    }

    private static ServerSocketChannel bind(Path path) throws IOException {
        Path directory = path.toAbsolutePath().getParent();
        if (directory != null && !Files.isDirectory(directory)) {
            Files.createDirectories(directory);
        }
        removeIfAbandoned(path);
        ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
        try {
            server.bind(UnixDomainSocketAddress.of(path));
            Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-rw----"));
            // Whoever connected before the mode was set may be someone that it keeps out.
            server.configureBlocking(false);
            for (SocketChannel early; (early = server.accept()) != null; ) {
                early.close();
            }
            server.configureBlocking(true);
            return server;
        } catch (IOException e) {
            server.close();
            throw e;
        }
    }

    private static void removeIfAbandoned(Path path) throws IOException {
        if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
            return;
        }
        if (!Files.readAttributes(path, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
                .isOther()) {
            throw new IOException("a file that is not a socket is in the way");
        }
        try {
            SocketChannel.open(UnixDomainSocketAddress.of(path)).close();
        } catch (ConnectException nobodyListens) {
            Files.delete(path);
            return;
        }
        throw new IOException("another daemon is using it");
    }

    public void open() {
        if (!opened.getAndSet(true)) {
            threads.newThread(this::acceptClients).start();
        }
    }

    private void acceptClients() {
        while (server.isOpen()) {
            try {
                SocketChannel client = server.accept();
                synchronized (clients) {
                    clients.removeIf(old -> !old.isOpen());
                    if (clients.size() == MAX_CLIENTS) {
                        clients.remove().close();
                    }
                    clients.add(client);
                }
                threads.newThread(() -> serve(client)).start();
            } catch (IOException e) {
                if (server.isOpen()) {
                    LOG.warn("control socket: {}", Text.cause(e));
                    LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
                }
            }
        }
    }

    private void serve(SocketChannel client) {
        try (client) {
            Writer out = new BufferedWriter(Channels.newWriter(client, UTF_8), 1 << 16);
            Json last;
            try {
                commands.run(Json.parse(readLine(Channels.newInputStream(client))), new Reply(out));
                last = Json.object().put("end", true);
            } catch (BadInputException e) {
                last = Json.object().put("error", e.getMessage());
            } catch (UncheckedIOException e) {
                throw e.getCause();
            } catch (RuntimeException e) {
                Faults.report("answering a command", e);
                last = Json.object().put("error", "a fault in Pathseal; see the daemon's log");
            }
            out.append(last.toString()).append('\n').flush();
        } catch (IOException e) {
            LOG.debug("a control client left early: {}", Text.cause(e));
        }
    }

    private static String readLine(InputStream socket) throws IOException {
        ByteSink line = new ByteSink();
        byte[] buffer = new byte[4096];
        while (line.size() == 0 || line.array()[line.size() - 1] != '\n') {
            int count = socket.read(buffer);
            if (count < 0) {
                break;
            }
            if (line.bytes(buffer, 0, count).size() > MAX_REQUEST_OCTETS) {
                throw new BadInputException("the request is longer than the limit of 1 MiB");
            }
        }
        return new String(line.array(), 0, line.size(), UTF_8);
    }

    /** Clients that are being answered may finish. */
    @Override
    public void close() throws IOException {
        server.close();
        Files.deleteIfExists(path);
    }
}
