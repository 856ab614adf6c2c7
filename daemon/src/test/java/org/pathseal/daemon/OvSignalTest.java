package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

/** Neighbours 2 and 3 are reflector clients, 4 is a customer, and 5 a provider. */
class OvSignalTest {
    private static final String CAPABILITY = "f100";
    private static final String PREFIX = "10.1.0.0/16";
    private static final String INVALID = Wire.attribute(0xc0, 16, "43 00 0000000000 02");
    private static final String NO_ADVERTISE = Wire.attribute(0xc0, 8, "ffffff02");
    private static final String LOCAL_PREF = "40 05 04 00000064";
    private static final String OUR_ORIGINATOR = "80 09 04 7f000001";
    private static final String BASE =
            """
            defaults { import.rov = drop, ov-signal = true, add-path = both }
            neighbors.n2 { address = 127.0.0.2, asn = 64500, reflector-client = true }
            neighbors.n3 { address = 127.0.0.3, asn = 64500, reflector-client = true }
            """ + TestDaemon.neighbor(4, "relation = customer") + TestDaemon.neighbor(5, "relation = provider");

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private String withRoaFor(int origin) {
        rs.write(origin + ".csv", "ASN,IP Prefix,Max Length\nAS" + origin + "," + PREFIX + ",16\n");
        return BASE + "rpki.files = [" + origin + ".csv]";
    }

    private static String route(String nextHop, int... path) {
        return Wire.ORIGIN_IGP + Wire.asPath(path) + Wire.nextHop(nextHop) + LOCAL_PREF;
    }

    private static List<String> held(RawPeer peer) {
        return peer.routes().all().values().stream()
                .map(route -> route.path() + (Community.NO_ADVERTISE.isIn(route) ? " signal" : ""))
                .sorted()
                .toList();
    }

    private RawPeer withAddPath(int number, int asn, String capabilities) {
        return rs.connect(
                number,
                asn,
                capabilities + "4504 00010103",
                new Dialect(Family.ALL, true, Set.of(Family.IPV4), Set.of(), false, 4096));
    }

    @Test
    void anInvalidRouteGoesBackAndStaysUntilItsRoaIsFixed() {
        rs.start(withRoaFor(7));
        RawPeer sender = rs.connect(2, 64500, CAPABILITY, Dialect.PLAIN);
        RawPeer plain = rs.connect(3, 64500, "", Dialect.PLAIN);
        assertThat(sender.received(1).get(0)).contains(CAPABILITY);
        List.of(plain, sender)
                .forEach(peer -> peer.send(Wire.update("", route("192.0.2.9", 6, 666), Wire.prefix(PREFIX))));
        await().until(() -> sender.routes().size() == 1);
        assertThat(sender.routes().all().values())
                .singleElement()
                .extracting(route -> Wire.hex(route.wire()))
                .isEqualTo(Wire.hex(Wire.bytes(Wire.ORIGIN_IGP + Wire.asPath(6, 666) + "40 05 04 00000000"
                        + NO_ADVERTISE + "80 09 04 7f000002" + "80 0a 04 7f000001" + INVALID)));
        List.of(plain, sender).forEach(peer -> peer.withdraw(PREFIX));
        await().until(() -> rs.routes(PREFIX, "rov").isEmpty());
        assertThat(rs.ask("show status").get(0).get("drafts").get("ov_signals"))
                .hasToString("[{\"sent\":1,\"received\":0,\"neighbor\":\"n2\"}]");
        assertThat(List.of(held(sender), held(plain))).containsExactly(List.of("6 666 signal"), List.of());
        rs.reload(withRoaFor(666));
        await().until(() -> sender.routes().size() == 0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRetractionLeavesTheNeighbourOurOwnRoute(boolean addPath) {
        rs.start(withRoaFor(7));
        RawPeer sender = addPath ? withAddPath(4, 64504, CAPABILITY) : rs.connect(4, 64504, CAPABILITY, Dialect.PLAIN);
        rs.connect(5).announce(PREFIX, 7);
        await().until(() -> sender.routes().size() == 1);
        sender.send(Wire.update("", sender.attributes(6, 666), (addPath ? "00000001" : "") + Wire.prefix(PREFIX)));
        await().untilAsserted(() ->
                assertThat(held(sender)).contains("64500 64504 6 666 signal").hasSize(addPath ? 2 : 1));
        rs.reload(BASE);
        await().untilAsserted(() -> assertThat(held(sender)).containsExactly("64500 64505 7"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", OUR_ORIGINATOR})
    void aPlainSignalMakesEveryPathOfThatOriginInvalidUntilItIsWithdrawn(String originator) {
        rs.start(BASE);
        RawPeer evaluator = rs.connect(2, 64500, CAPABILITY, Dialect.PLAIN);
        RawPeer listener = withAddPath(3, 64500, "");
        RawPeer customer = withAddPath(4, 64504, "");
        int[][] paths = {{666}, {6, 666}, {7}};
        IntStream.range(0, 3)
                .forEach(id -> customer.send(
                        Wire.update("", customer.attributes(paths[id]), "0000000" + id + Wire.prefix(PREFIX))));
        await().until(() -> listener.routes().size() == 3);
        evaluator.send(Wire.update("", route("127.0.0.4", 64504, 666) + originator + INVALID, Wire.prefix(PREFIX)));
        await().untilAsserted(() -> assertThat(held(listener)).containsExactly("64504 7"));
        assertThat(rs.ask("explain", "prefix", PREFIX).toString())
                .contains("n2 has signalled that this origin is invalid", "rov-invalid");
        evaluator.withdraw(PREFIX);
        await().until(() -> listener.routes().size() == 3);
    }

    @Test
    void aMarkedSignalStandsBesideTheEvaluatorsRouteUntilTheSessionEnds() throws IOException {
        rs.start(BASE);
        RawPeer evaluator = rs.connect(2, 64500, CAPABILITY, Dialect.PLAIN);
        rs.connect(4).announce(PREFIX, 666);
        evaluator.send(Wire.update("", route("192.0.2.9", 6, 7), Wire.prefix(PREFIX)));
        String marked = route("127.0.0.4", 64504, 666) + NO_ADVERTISE + OUR_ORIGINATOR;
        evaluator.send(Wire.update("", marked + Wire.attribute(0xc0, 16, "43 00 0000000000 09"), Wire.prefix(PREFIX)));
        evaluator.send(Wire.update("", marked + INVALID, Wire.prefix(PREFIX)));
        await().untilAsserted(() -> assertThat(rs.routes(PREFIX, "rejected")).containsExactly("", "rov-invalid"));
        assertThat(rs.daemon().drafts().malformed()).containsEntry("ov-signal", 1L);
        evaluator.withdraw(PREFIX);
        rs.awaitOutcome(PREFIX, "rov-invalid");
        evaluator.close();
        rs.awaitOutcome(PREFIX, "accepted");
    }

    @Test
    void neitherANeighbourWithoutTheCapabilityNorOneAgainstOurRoasIsBelieved() {
        rs.start(withRoaFor(7));
        RawPeer evaluator = rs.connect(2, 64500, CAPABILITY, Dialect.PLAIN);
        RawPeer plain = rs.connect(3, 64500, "", Dialect.PLAIN);
        String signal = route("127.0.0.4", 64504, 7) + NO_ADVERTISE + OUR_ORIGINATOR + INVALID;
        evaluator.send(Wire.update("", signal, Wire.prefix(PREFIX)));
        plain.send(Wire.update("", signal, Wire.prefix("11.0.0.0/8")));
        rs.awaitOutcome("11.0.0.0/8", "reflection-loop");
        await().until(() -> rs.ask("show status").toString().contains("\"received\":1"));
        RawPeer customer = rs.connect(4);
        List.of(PREFIX, "11.0.0.0/8").forEach(prefix -> customer.announce(prefix, 7));
        await().until(() -> evaluator.routes().size() == 2);
    }

    @Test
    void aSignalledVerdictIsNotSentOnAsOurOwn() {
        rs.start(BASE + "defaults.import.rov = accept");
        RawPeer evaluator = rs.connect(2, 64500, CAPABILITY, Dialect.PLAIN);
        evaluator.send(Wire.update(
                "", route("127.0.0.4", 64504, 666) + NO_ADVERTISE + OUR_ORIGINATOR + INVALID, Wire.prefix(PREFIX)));
        rs.connect(4).announce(PREFIX, 666);
        await().untilAsserted(() -> assertThat(rs.routes(PREFIX, "rov")).containsExactly("invalid"));
        assertThat(rs.connect(3, 64500, CAPABILITY, Dialect.PLAIN)
                        .routes()
                        .get(PREFIX)
                        .has(Attribute.EXTENDED_COMMUNITIES))
                .isFalse();
    }
}
