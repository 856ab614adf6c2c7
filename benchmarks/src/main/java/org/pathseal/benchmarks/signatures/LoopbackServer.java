package org.pathseal.benchmarks.signatures;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.pathseal.benchmarks.Figures;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.wire.Capability;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.Open;

/** A fresh Pathseal on loopback that drops what BGPsec finds not valid. */
final class LoopbackServer implements AutoCloseable {
    private final Process process;
    private final int port;

    /** The settings name the neighbours and the keys. */
    LoopbackServer(String settings) throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        Path configuration = Files.writeString(
                Figures.directory().resolve("bgpsec.conf"),
                String.format(Locale.ROOT, """
      router { asn = %d, id = 127.0.0.1 }
      listen = ["127.0.0.1:%d"]
      control.socket = control.sock
      defaults { relation = rs-client, passive = true, import.bgpsec = drop }
      %s
      """, SignedRoutes.SERVER_ASN, port, settings));
        process = new ProcessBuilder(System.getProperty("bench.launcher"), "run", "-c", configuration.toString())
                .redirectErrorStream(true)
                .start();
        if (process.inputReader(UTF_8).lines().noneMatch(line -> line.contains("is running"))) {
            throw new IOException("the server did not start; try: pathseal run -c " + configuration);
        }
    }

    /** Connects a member that sends BGPsec, and perhaps receives it. */
    SocketChannel connect(IpAddress address, int asn, boolean receives) throws IOException {
        SocketChannel socket = SocketChannel.open().bind(new InetSocketAddress(address.toInet(), 0));
        socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        List<Capability> capabilities = new ArrayList<>(List.of(
                Capability.multiprotocol(Family.IPV4),
                new Capability(Capability.FOUR_OCTET_AS, Bytes.ofInt(asn)),
                Capability.bgpsec(Family.IPV4, true)));
        if (receives) {
            capabilities.add(Capability.bgpsec(Family.IPV4, false));
        }
        socket.write(ByteBuffer.wrap(new ByteSink()
                .bytes(new Open(asn, 0, address.v4Bits(), capabilities).encode())
                .bytes(Messages.keepalive())
                .toBytes()));
        return socket;
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().join();
    }
}
