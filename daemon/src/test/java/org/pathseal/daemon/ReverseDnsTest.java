package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

class ReverseDnsTest {
    private static final String ZONE = "02 3832 03 313239 07 696e2d61646472 04 61727061 00";
    private static final String SOA =
            ZONE + "0006 0001 00000001 0016 00 00 00000001 00000001 00000001 00000001 00000001";
    private static final String PREFIX = "129.82.0.0/16";

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    /** Answers in the layout of RFC 1035, with a TTL of one second. */
    private static final class Resolver extends DatagramSocket {
        final Map<String, String> dataByType = new ConcurrentHashMap<>();
        final List<String> queries = new CopyOnWriteArrayList<>();
        volatile String flags = "81a0";

        Resolver() throws IOException {
            super(0, InetAddress.getLoopbackAddress());
            new Thread(this::serve).start();
        }

        private void serve() {
            try {
                while (true) {
                    DatagramPacket packet = new DatagramPacket(new byte[512], 512);
                    receive(packet);
                    String query = Wire.hex(Arrays.copyOf(packet.getData(), packet.getLength()));
                    queries.add(query);
                    String question = query.substring(24, query.length() - 22);
                    String type = question.substring(question.length() - 8, question.length() - 4);
                    String data = dataByType.get(type);
                    packet.setData(Wire.bytes(query.substring(0, 4)
                            + flags
                            + (data == null
                                    ? "0001 0000 0001 0000" + question + SOA
                                    : "0001 0001 0001 0000" + question + "c00c" + type
                                            + "0001 00000001 %04x".formatted(Wire.bytes(data).length) + data + SOA)));
                    send(packet);
                }
            } catch (IOException closed) {
                queries.clear();
            }
        }

        String address() {
            return "\"127.0.0.1:" + getLocalPort() + "\"";
        }
    }

    @ParameterizedTest
    @CsvSource({
        "81a0, 00002f71 00 00 00000000, , VALID",
        "81a0, 00002f71 00 10 00000001, '', VALID",
        "81a0, 00002f72 00 00 00000000, , INVALID",
        "81a0, , , UNKNOWN",
        "81a0, , '', INVALID",
        "81a0, , ffffffff, UNKNOWN",
        "81a0, , 0000, UNKNOWN",
        "81a0, 00002f71 00 0f 00000000, 00000001, INVALID",
        "81a0, 00002f72 00 00 ffffffff, , UNKNOWN",
        "81a0, 00002f72 01 00 00000000, , UNKNOWN",
        "81a0, 00002f72, , UNKNOWN",
        "8180, 00002f72 00 00 00000000, '', UNKNOWN",
        "81a2, 00002f72 00 00 00000000, '', UNKNOWN"
    })
    void recordsCountOnlyWhenAuthenticatedActiveAndWithinTheirLimit(
            String flags, String sro, String rlock, Verdict verdict) throws IOException {
        try (Resolver resolver = new Resolver()) {
            resolver.flags = flags;
            Optional.ofNullable(sro).ifPresent(data -> resolver.dataByType.put("ff79", data));
            Optional.ofNullable(rlock).ifPresent(data -> resolver.dataByType.put("ff78", data));
            org.pathseal.drafts.dns.Lookup lookup = new org.pathseal.drafts.dns.Lookup(
                    List.of(Endpoint.parse("127.0.0.1", resolver.getLocalPort())),
                    Duration.ofSeconds(20),
                    Clock.systemUTC());
            assertThat(lookup.find(Prefix.parse(PREFIX)).join().judge(12145)).isEqualTo(verdict);
            assertThat(resolver.queries.get(0))
                    .as("the name, and DO")
                    .endsWith(("016d" + ZONE + "ff79 0001" + "00 0029 04d0 0000 8000 0000").replace(" ", ""));
        }
    }

    @Test
    void theVerdictFollowsTheDnsUntilTheRpkiHasAnAnswer() throws IOException {
        try (Resolver broken = new Resolver();
                Resolver resolver = new Resolver()) {
            broken.flags = "8182";
            resolver.dataByType.put("ff79", "00002f71 00 00 00000000");
            String plain = TestDaemon.members(2, 3) + "defaults.import { dns = drop, policy = [prefer] }\n"
                    + "policies.prefer = [{ match.dns = valid, set.local-pref = 200 }]\n";
            String base = plain + "dns.resolvers = [" + broken.address() + ", " + resolver.address() + "]\n";
            rs.start(base);
            RawPeer receiver = rs.connect(3);
            rs.connect(2).announce(PREFIX, 12145);
            await().untilAsserted(
                            () -> assertThat(rs.routes(PREFIX, "local_pref")).containsExactly("200"));
            rs.setClockOffBy(Duration.ofDays(-365));
            resolver.dataByType.put("ff79", "00000001 00 00 00000000");
            rs.awaitOutcome(PREFIX, "dns-invalid");
            await().until(() -> receiver.routes().size() == 0);
            assertThat(rs.ask("explain", "prefix", PREFIX).toString())
                    .contains("\"dns\":\"invalid\"", "m.82.129.in-addr.arpa.: SRO records allow AS1");
            rs.write("vrps.csv", "ASN,IP Prefix,Max Length\nAS12145," + PREFIX + ",16\n");
            rs.reload(base + "rpki.files = [vrps.csv]");
            rs.awaitOutcome(PREFIX, "accepted");
            rs.reload(base);
            rs.awaitOutcome(PREFIX, "dns-invalid");
            rs.reload(plain);
            rs.awaitOutcome(PREFIX, "accepted");
            assertThat(rs.routes(PREFIX, "dns")).containsExactly("");
        }
    }

    @Test
    void aSilentResolverHoldsUpNoRouteAndTheCacheIsBounded() throws IOException {
        try (DatagramSocket silent = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            rs.start(TestDaemon.members(2, 3) + "defaults.import.dns = drop\n"
                    + "dns { timeout = 60s, max-prefixes = 50, resolvers = [\"127.0.0.1:" + silent.getLocalPort()
                    + "\"] }");
            RawPeer sender = rs.connect(2);
            IntStream.range(0, 200).forEach(i -> sender.announce("11.0." + i + ".0/24"));
            RawPeer receiver = rs.connect(3);
            await().until(() -> receiver.routes().size() == 200);
            assertThat(rs.daemon().drafts().dns().orElseThrow().prefixCount()).isEqualTo(50);
        }
    }

    @Test
    void aPrefixThatHasLeftTheTableIsForgotten() throws IOException {
        try (Resolver resolver = new Resolver()) {
            rs.start(TestDaemon.members(2) + "dns.resolvers = [" + resolver.address() + "]");
            RawPeer sender = rs.connect(2);
            sender.announce(PREFIX);
            await().until(() -> !resolver.queries.isEmpty());
            sender.withdraw(PREFIX);
            await().until(() -> rs.daemon().drafts().dns().orElseThrow().prefixCount() == 0);
        }
    }
}
