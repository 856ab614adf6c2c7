package org.pathseal.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ServicesTest {
    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private String http(String request) throws IOException {
        try (Socket socket =
                new Socket("127.0.0.1", rs.daemon().about().http().orElseThrow().port())) {
            socket.getOutputStream().write((request + " HTTP/1.1\r\nHost: x\r\n\r\n").getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    @Test
    void metricsFollowTheNeighbors() throws IOException {
        String base = "http.listen = \"127.0.0.1:0\"\n";
        rs.start(base + TestDaemon.members(2, 3));
        rs.connect(2).announce("10.0.0.0/8");
        await().untilAsserted(() -> assertThat(http("GET /metrics"))
                .startsWith("HTTP/1.1 200")
                .contains(
                        "pathseal_neighbor_routes_received{asn=\"64502\",neighbor=\"n2\"} 1.0",
                        "pathseal_neighbor_up{asn=\"64503\",neighbor=\"n3\"} 0.0",
                        "pathseal_updates_received_total 1.0"));
        rs.reload(base + TestDaemon.members(2));
        assertThat(http("GET /metrics")).doesNotContain("n3");
        assertThat(http("POST /metrics")).startsWith("HTTP/1.1 405");
        assertThat(http("GET /../etc/passwd")).startsWith("HTTP/1.1 404");
    }

    @Test
    void theControlSocketIsForOwnerAndGroupAndForOneDaemon() throws IOException {
        rs.start("");
        Path socket = rs.daemon().settings().controlSocket();
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(socket)))
                .isEqualTo("rw-rw----");
        assertThatThrownBy(() -> Daemon.start(rs.configure(""), Clock.systemUTC(), cause -> {}))
                .hasMessage("control.socket: cannot open " + socket + ": another daemon is using it");
        assertThat(rs.ask("show status").get(0).get("asn").number()).isEqualTo(64500);
        rs.stop();
        assertThat(socket).doesNotExist();
    }

    @ParameterizedTest
    @ValueSource(strings = {"listen", "http.listen", "rpki.serve.listen"})
    void aPortInUseIsNamedByItsKeyAtAStartAndAtAReload(String key) throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            String address = "127.0.0.1:" + taken.getLocalPort();
            String setting = key + " = \"" + address + "\"";
            String message = key + ": cannot listen on " + address + ": ";
            assertThatThrownBy(() -> rs.start(setting)).hasMessageStartingWith(message);
            rs.start("");
            assertThatThrownBy(() -> rs.reload(setting)).hasMessageStartingWith(message);
        }
    }

    @Test
    void theLookingGlassCountsOneSessionInTheSingular() throws IOException {
        rs.start("http.listen = \"127.0.0.1:0\"\n" + TestDaemon.members(2, 3));
        rs.connect(2);
        assertThat(http("GET /")).contains("1 of 2 is established");
        rs.connect(3);
        assertThat(http("GET /")).contains("2 of 2 are established");
    }

    @Test
    void anAbandonedSocketIsReplacedButNoOtherFile() throws IOException {
        Path socket = rs.write("control.sock", "precious");
        assertThatThrownBy(() -> rs.start("")).hasMessageEndingWith("a file that is not a socket is in the way");
        Files.delete(socket);
        ServerSocketChannel.open(StandardProtocolFamily.UNIX)
                .bind(UnixDomainSocketAddress.of(socket))
                .close();
        rs.start("");
        assertThat(rs.ask("show neighbors")).isEmpty();
    }

    @Test
    void stuckOrRamblingClientsDoNotLockTheOperatorOut() throws IOException {
        rs.start("");
        List<SocketChannel> clients = new ArrayList<>();
        for (int i = 0; i < 100; i++) {
            clients.add(SocketChannel.open(
                    UnixDomainSocketAddress.of(rs.daemon().settings().controlSocket())));
        }
        clients.get(99).write(UTF_8.encode("[".repeat(5000) + "\n"));
        assertThat(new BufferedReader(Channels.newReader(clients.get(99), UTF_8)).readLine())
                .startsWith("{\"error\":");
        assertThat(rs.ask("show rpki").get(0).get("vrps").number()).isZero();
        for (SocketChannel client : clients) {
            client.close();
        }
    }
}
