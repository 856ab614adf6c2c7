package org.pathseal.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.api.BugDetectors;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.testing.Corpus;

/** The input is a request to a running daemon's control socket. It must get an answer, and cause no fault. */
public class ControlFuzzTest {
    private static TestDaemon target;
    private static Path socket;

    public static List<byte[]> seeds() {
        return Stream.of(
                        "'show routes', 'prefix': '10.0.0.0/8', 'longer': true, 'from': 'local', 'to': 'n2', 'rov': 'valid', 'best': true, 'rejected': false",
                        "'announce', 'prefix': '10.0.0.0/8', 'as-path': ['1 {2}'], 'communities': ['1:2', '1:2:3', 'rt:1:2'], 'med': [5], 'next-hop': ['192.0.2.9'], 'origin': ['igp']",
                        "'explain', 'prefix': '10.1.1.1', 'to': 'n2'",
                        "'withdraw', 'prefix': '2001:db8::/32'",
                        "'show neighbors', 'name': '127.0.0.2'",
                        "'neighbor', 'name': 'n3', 'action': 'disable', 'message': 'a'",
                        "'reload', 'dry_run': true",
                        "'show status'",
                        "'show rpki'",
                        "'rpki audit'",
                        "'diagnostics query', 'name': 'n2', 'prefix': '10.0.0.1'",
                        "'sobgp load', 'certificate': 'a2030000'",
                        "'sobgp request', 'name': 'n2', 'kind': 'entity', 'origins': [1], 'addresses': ['::1']")
                .map(fields ->
                        ("{'command': " + fields + "}").replace('\'', '"').getBytes(UTF_8))
                .toList();
    }

    /** Jazzer calls this. It would take the test's own neighbour for a forged request. */
    public static void fuzzerInitialize() {
        BugDetectors.allowNetworkConnections(
                (host, port) -> List.of("localhost", "127.0.0.1").contains(host));
    }

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        if (target == null) {
            target = new TestDaemon();
            target.start(TestDaemon.members(2, 3)
                    + "defaults { sobgp = true, diagnostics = true, families = [ipv4, ipv6] }");

            target.connect(2, 64502, "ef020000", Dialect.PLAIN).announce("10.0.0.0/8");
            socket = target.daemon().settings().controlSocket();
        }
        String text = new String(input, UTF_8);
        if (text.contains("watch") || text.contains("\\u")) {
            return; // a watch would not end, and an escape could spell one
        }
        long faults = Faults.count();
        try (SocketChannel client = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
            client.write(ByteBuffer.wrap(input));
            client.shutdownOutput();
            assertThat(new String(Channels.newInputStream(client).readAllBytes(), UTF_8))
                    .containsAnyOf("{\"end\":true}", "{\"error\":");
        }
        assertThat(Faults.count()).isEqualTo(faults);
    }

    @Test
    void knownInputsFindNoFault() throws Exception {
        try {
            Corpus.replay(getClass(), seeds(), ControlFuzzTest::fuzzerTestOneInput);
        } finally {
            target.afterEach(null);
        }
    }
}
