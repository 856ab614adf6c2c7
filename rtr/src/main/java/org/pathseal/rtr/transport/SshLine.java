package org.pathseal.rtr.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.jcraft.jsch.ChannelSubsystem;
import com.jcraft.jsch.HostKey;
import com.jcraft.jsch.HostKeyRepository;
import com.jcraft.jsch.JSch;
import com.jcraft.jsch.JSchException;
import com.jcraft.jsch.Session;
import com.jcraft.jsch.UserInfo;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.pathseal.bgp.session.Scheduler;
import org.pathseal.input.Text;
import org.pathseal.rtr.protocol.Connector;
import org.slf4j.LoggerFactory;

/** One SSH connection. The library blocks, so one thread reads and another writes. */
final class SshLine implements Connector.Line {
    private static final int PATIENCE_MILLIS = 30_000;
    /** How long a last Error Report has to leave before a blocked writer is cut off. */
    private static final int LINGER_SECONDS = 1;

    private final Ssh settings;
    private final Connector.Events events;
    private final EventLoop loop;
    private final ExecutorService writer = Executors.newSingleThreadExecutor(new DefaultThreadFactory("rtr-ssh", true));
    private final Socket socket = new Socket();
    private volatile OutputStream out = OutputStream.nullOutputStream();
    private volatile boolean over;
    private volatile String strangeKey = "";

    SshLine(Ssh settings, Connector.Events events, EventLoop loop) {
        this.settings = settings;
        this.events = events;
        this.loop = loop;
    }

    /** Connects, and reads until the end. */
    void run(String host, int port) {
        String cause = "it closed the connection";
        Session session = null;
        try (socket) {
            socket.setKeepAlive(true);
            socket.connect(new InetSocketAddress(host, port), PATIENCE_MILLIS);
            session = newSession(host, port);
            session.connect(PATIENCE_MILLIS);
            read((ChannelSubsystem) session.openChannel("subsystem"));
        } catch (JSchException | IOException | RuntimeException e) {
            cause = strangeKey.isEmpty()
                    ? "SSH: " + Text.cause(e)
                    : "its host key is " + strangeKey + ", which is not ssh.host-key";
        } finally {
            if (session != null) {
                session.disconnect();
            }
        }
        String reported = cause;
        Scheduler.on(loop).execute(() -> {
            if (!over) {
                close();
                events.closed(reported);
            }
        });
    }

    private void read(ChannelSubsystem channel) throws JSchException, IOException {
        channel.setSubsystem("rpki-rtr");
        InputStream in = channel.getInputStream();
        out = channel.getOutputStream();
        channel.connect(PATIENCE_MILLIS);
        deliver(events::connected);
        byte[] buffer = new byte[1 << 16];
        for (int count = in.read(buffer); count >= 0 && !over; count = in.read(buffer)) {
            byte[] data = Arrays.copyOf(buffer, count);
            deliver(() -> events.received(data));
        }
    }

    /** Waits, so that a fast cache cannot fill the loop's queue. */
    private void deliver(Runnable event) {
        CompletableFuture.runAsync(
                        () -> {
                            if (!over) {
                                event.run();
                            }
                        },
                        loop)
                .join();
    }

    private Session newSession(String host, int port) throws JSchException {
        JSch library = new JSch();
        if (!settings.key().isEmpty()) {
            library.addIdentity("router", settings.key().getBytes(UTF_8), null, null);
        }
        Session session = library.getSession(settings.user(), host, port);
        if (!settings.password().isEmpty()) {
            session.setPassword(settings.password().getBytes(UTF_8));
        }
        String type = settings.hostKey().type();
        if (!type.isEmpty()) {
            session.setConfig("server_host_key", type.equals("ssh-rsa") ? "rsa-sha2-512,rsa-sha2-256" : type);
        }
        session.setConfig("StrictHostKeyChecking", "yes");
        session.setConfig("PreferredAuthentications", "publickey,password");
        session.setHostKeyRepository(new Pinned());
        session.setSocketFactory(new Connected());
        session.setDaemonThread(true);
        return session;
    }

    @Override
    public void send(byte[] bytes) {
        writer.execute(() -> {
            try {
                out.write(bytes);
                out.flush();
            } catch (IOException e) {
                hangUp();
            }
        });
    }

    @Override
    public void close() {
        if (!over) {
            over = true;
            writer.execute(this::hangUp);
            writer.shutdown();
            CompletableFuture.delayedExecutor(LINGER_SECONDS, TimeUnit.SECONDS).execute(this::hangUp);
        }
    }

    private void hangUp() {
        try {
            socket.close();
        } catch (IOException e) {
            LoggerFactory.getLogger(SshLine.class).debug("cannot close a socket: {}", Text.cause(e));
        }
    }

    /** Hands the library our socket, so that closing it ends every step that may block. */
    private final class Connected implements com.jcraft.jsch.SocketFactory {
        @Override
        public Socket createSocket(String host, int port) {
            return socket;
        }

        @Override
        public InputStream getInputStream(Socket connected) throws IOException {
            return connected.getInputStream();
        }

        @Override
        public OutputStream getOutputStream(Socket connected) throws IOException {
            return connected.getOutputStream();
        }
    }

    /** Knows one key and learns none. */
    private final class Pinned implements HostKeyRepository {
        @Override
        public int check(String host, byte[] key) {
            String shown = HostKeyPin.fingerprintOf(key);
            strangeKey = shown.equals(settings.hostKey().fingerprint()) ? "" : shown;
            return strangeKey.isEmpty() ? OK : NOT_INCLUDED;
        }

        @Override
        public void add(HostKey key, UserInfo user) {}

        @Override
        public void remove(String host, String type) {}

        @Override
        public void remove(String host, String type, byte[] key) {}

        @Override
        public String getKnownHostsRepositoryID() {
            return "ssh.host-key";
        }

        @Override
        public HostKey[] getHostKey() {
            return new HostKey[0];
        }

        @Override
        public HostKey[] getHostKey(String host, String type) {
            return getHostKey();
        }
    }
}
