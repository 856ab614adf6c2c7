package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.pathseal.daemon.TestDaemon.members;
import static org.pathseal.daemon.TestDaemon.neighbor;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgp.Speaker;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.values.SecurePath;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgpsec.KeyFiles;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.bgpsec.SignatureValidator;
import org.pathseal.bgpsec.SigningKey;
import org.pathseal.bgpsec.ecdsa.LibraryVerifier;
import org.pathseal.bgpsec.ecdsa.Verifier;
import org.pathseal.daemon.config.Settings;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.files.Slurm;
import org.pathseal.rtr.protocol.RtrCache;
import org.pathseal.rtr.protocol.Timers;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Requirements;
import org.pathseal.testing.Routes;
import org.pathseal.testing.Wire;

class BgpsecTest {
    private static final String PREFIX = "198.51.100.0/24";
    private static final String OTHER = "203.0.113.0/24";
    private static final String SENDS = "0703 080001 0703 080002";
    private static final String EXTENDED_MESSAGES = "0600";
    private static final String RECEIVES = "0703 000001";
    private static final Dialect SIGNED = new Dialect(Family.ALL, true, Set.of(), Family.ALL, false, 4096);

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private final Map<Integer, SigningKey> keys = new HashMap<>();

    private SigningKey key(int asn) {
        return keys.computeIfAbsent(asn, unused -> SigningKey.generate());
    }

    /** Writes a SLURM file for each AS's key, and returns the setting that names them. */
    private String published(int... asns) {
        return "rpki.slurm = "
                + IntStream.of(asns)
                        .mapToObj(asn -> rs.write(asn + ".json", Slurm.asserting(key(asn).publicKey(asn)))
                                .getFileName())
                        .toList()
                + "\n";
    }

    private String signingWith(String file, SigningKey key) throws IOException {
        KeyFiles.write(rs.configure("").resolveSibling(file), key);
        return "bgpsec.key = " + file + "\n";
    }

    private SecurePath signed(String prefix, int asn) {
        return key(asn).extend(SecurePath.UNSTARTED, SecurePath.Hop.of(asn, 1, false), 64500, Prefix.parse(prefix));
    }

    private static byte[] update(int neighbor, String nlri, SecurePath path) {
        return Wire.update(
                "",
                Wire.ORIGIN_IGP
                        + Wire.attribute(0x80, 14, "000101 04 7f0000%02x 00".formatted(neighbor) + nlri)
                        + Wire.attribute(0x80, 33, Wire.hex(path.toBytes())),
                "");
    }

    private RawPeer sending(int neighbor, String prefix) {
        RawPeer peer = rs.connect(neighbor, 64500 + neighbor, SENDS + EXTENDED_MESSAGES, Dialect.PLAIN);
        peer.send(update(neighbor, Wire.prefix(prefix), signed(prefix, 64500 + neighbor)));
        return peer;
    }

    private static Verdict atReceiver(Attributes route, String prefix, int asn, RouterKey... known) {
        Announcement received = new Announcement(
                Prefix.parse(prefix), route, Routes.peer("127.0.0.1", 64500, Relation.ROUTE_SERVER, asn));
        return new SignatureValidator(KeyTable.of(List.of(known)), new LibraryVerifier()).judge(received, Recorder.OFF);
    }

    @Test
    void theUpdatesThatAnotherImplementationSentAreValidOverTcp() throws IOException {
        List<String[]> updates = Files.readAllLines(Requirements.data("bgpsec/capture.hex")).stream()
                .map(line -> line.split(" "))
                .filter(fields -> fields[2].equals("2") && fields[3].length() > 60)
                .toList();
        long signatures = 0;
        for (var link : updates.stream()
                .collect(Collectors.groupingBy(fields -> fields[0] + fields[1]))
                .values()) {
            int from = Asn.parse(link.get(0)[0].substring(9));
            rs.start("""
                    router.asn = %s, rpki.files = ["%s"]
                    neighbors.n2 { address = 127.0.0.2, asn = %s, relation = customer, families = [ipv4, ipv6] }
                    """.formatted(link.get(0)[1].substring(9), Requirements.data("bgpsec/capture-keys.json"), from));
            RawPeer peer = rs.connect(2, from, SENDS, Dialect.PLAIN);
            link.forEach(fields -> peer.send(Wire.bytes(fields[3])));
            await().until(() -> rs.ask("show routes").size() == link.size());
            assertThat(rs.ask("show routes"))
                    .map(route -> route.get("bgpsec").text())
                    .containsOnly("valid");
            signatures += rs.daemon().verification().verified();
            rs.stop();
        }
        assertThat(signatures).isEqualTo(30);
    }

    @Test
    void aPathThatFailsAProtocolCheckWithdrawsTheRouteAndCostsNoVerification() {
        rs.start(members(2, 3) + published(64502, 64510));
        RawPeer receiver = rs.connect(3);
        RawPeer sender = sending(2, PREFIX);
        Prefix prefix = Prefix.parse(PREFIX);
        Function<SecurePath.Hop, SecurePath> newest =
                hop -> key(64502).extend(signed(PREFIX, 64510), hop, 64500, prefix);
        Map<String, SecurePath> wrong = Map.of(
                "bgpsec-first-as",
                signed(PREFIX, 64510),
                "bgpsec-too-long",
                Stream.iterate(
                                signed(PREFIX, 64502),
                                path -> key(64502).extend(path, SecurePath.Hop.of(64502, 1, false), 64500, prefix))
                        .skip(64)
                        .findFirst()
                        .orElseThrow(),
                "bgpsec-pcount-zero",
                newest.apply(SecurePath.Hop.of(64502, 0, false)),
                "onfederation",
                newest.apply(SecurePath.Hop.of(64502, 1, true)),
                "as-path-loop",
                key(64502).extend(signed(PREFIX, 64500), SecurePath.Hop.of(64502, 1, false), 64500, prefix));
        wrong.forEach((reason, path) -> {
            sender.send(update(2, Wire.prefix(PREFIX), signed(PREFIX, 64502)));
            await().until(() -> receiver.routes().size() == 1);
            sender.send(update(2, Wire.prefix(PREFIX), path));
            await().until(() -> receiver.routes().size() == 0);
            assertThat(rs.ask("explain", "prefix", PREFIX).toString()).contains(reason);
        });
        assertThat(rs.daemon().verification().verified())
                .as("the good ones alone")
                .isEqualTo(1 + wrong.size());
    }

    @Test
    void aKeyThatArrivesOrLeavesRevisitsOnlyTheRoutesThatNameIt() {
        String base = members(2, 3, 4) + "defaults.import.bgpsec = drop\n";
        rs.start(base + published(64502));
        RawPeer receiver = rs.connect(4);
        sending(2, PREFIX);
        sending(3, OTHER);
        await().until(() -> rs.routes(OTHER, "rejected").equals(List.of("bgpsec-not-valid"))
                && receiver.routes().size() == 1);
        rs.reload(base + published(64502, 64503));
        await().until(() -> receiver.routes().size() == 2);
        assertThat(rs.daemon().verification().verified()).isEqualTo(2);
        assertThat(rs.daemon().speaker().pipeline().statistics().revalidated()).isOne();

        rs.write("64502.json", Slurm.asserting(key(64510).publicKey(64510)));
        await().until(() -> receiver.routes().get(PREFIX) == null);
        assertThat(rs.ask("explain", "prefix", PREFIX).toString())
                .contains(
                        "AS64502",
                        HexFormat.of()
                                .withUpperCase()
                                .formatHex(key(64502).publicKey(64502).ski()));
    }

    @Test
    void policyCanPreferValidOverUnsignedOverNotValid() {
        rs.start(members(2, 3, 4, 5) + published(64504) + """
                policies.signed-first = [{ match.bgpsec = valid, set.local-pref = 110 }, { match.bgpsec = not-valid, set.local-pref = 90 }]
                defaults.import.policy = signed-first
                """);
        RawPeer receiver = rs.connect(5);
        sending(2, PREFIX);
        await().until(() -> receiver.routes().paths(PREFIX).equals(List.of("64502")));
        rs.connect(3).announce(PREFIX, 64510);
        await().until(() -> receiver.routes().paths(PREFIX).equals(List.of("64503 64510")));
        sending(4, PREFIX);
        await().until(() -> receiver.routes().paths(PREFIX).equals(List.of("64504")));
    }

    @Test
    void aNewKeySignsEverythingAgainOnTheSameSession() throws IOException {
        String base = members(2, 3) + "originate = [\"" + OTHER + "\"]\n";
        rs.start(signingWith("old.pem", key(64500)) + base);
        RawPeer receiver = rs.connect(3, 64503, RECEIVES, SIGNED);
        sending(2, PREFIX);
        await().until(() -> receiver.routes().size() == 2);
        SigningKey next = SigningKey.generate();
        BooleanSupplier validWithTheNewKeyAlone = () -> Stream.of(PREFIX, OTHER)
                .allMatch(prefix -> Verdict.VALID
                        == atReceiver(
                                receiver.routes().get(prefix),
                                prefix,
                                64503,
                                next.publicKey(64500),
                                key(64502).publicKey(64502)));
        assertThat(validWithTheNewKeyAlone.getAsBoolean()).isFalse();
        rs.reload(signingWith("new.pem", next) + base);
        await().until(validWithTheNewKeyAlone::getAsBoolean);
        assertThat(receiver.hasEnded()).isFalse();
    }

    @Test
    void aRouteIsSignedOnceForEachAsThatWillGetIt() throws IOException {
        rs.start(signingWith("key.pem", key(64500)) + members(2, 3, 5)
                + "neighbors.n4 { address = 127.0.0.4, asn = 64503, relation = rs-client }");
        RawPeer first = rs.connect(3, 64503, RECEIVES, SIGNED);
        RawPeer second = rs.connect(4, 64503, RECEIVES, SIGNED);
        RawPeer plain = rs.connect(5);
        sending(2, PREFIX);
        await().until(() ->
                Stream.of(first, second, plain).allMatch(peer -> peer.routes().size() == 1));
        // Signing is randomised, so equal octets mean one signature.
        assertThat(first.routes().get(PREFIX)).isEqualTo(second.routes().get(PREFIX));
    }

    @Test
    void signedRoutesWorkWithAddPathAndOutliveAGracefulRestart() throws IOException {
        rs.start(signingWith("key.pem", key(64500)) + members(2, 3, 4) + published(64502, 64503)
                + "defaults.add-path = both");
        RawPeer receiver = rs.connect(
                4,
                64504,
                RECEIVES + "4504 00010101",
                new Dialect(Family.ALL, true, Set.of(Family.IPV4), Family.ALL, false, 4096));
        RawPeer restarting = rs.connect(2, 64502, SENDS + "4504 00010102 4006 0078 00010180", Dialect.PLAIN);
        restarting.send(update(2, "00000007" + Wire.prefix(PREFIX), signed(PREFIX, 64502)));
        sending(3, PREFIX);
        await().until(() -> receiver.routes().size() == 2);
        restarting.close();
        await().until(() -> rs.neighborState(2).get("stale").number() == 1);
        assertThat(rs.routes(PREFIX, "bgpsec")).containsExactly("valid", "valid");
        RouterKey[] known = IntStream.of(64500, 64502, 64503)
                .mapToObj(asn -> key(asn).publicKey(asn))
                .toArray(RouterKey[]::new);
        assertThat(receiver.routes().all().values())
                .map(route -> atReceiver(route, PREFIX, 64504, known))
                .containsExactly(Verdict.VALID, Verdict.VALID);
    }

    @Test
    void deferredRoutesAreVerifiedInTheEnd() {
        rs.start(members(3)
                + neighbor(2, "relation = rs-client, bgpsec.defer = true, import.bgpsec = drop")
                + published(64502));
        RawPeer receiver = rs.connect(3);
        RawPeer sender = sending(2, PREFIX);
        byte[] bad = update(2, Wire.prefix(OTHER), signed(PREFIX, 64502));
        sender.send(bad);
        await().until(() -> rs.routes(PREFIX, "bgpsec").equals(List.of("valid"))
                && rs.routes(OTHER, "bgpsec").equals(List.of("not-valid")));
        await().until(() ->
                receiver.routes().get(PREFIX) != null && receiver.routes().get(OTHER) == null);
        int changes = receiver.routes().changes();
        sender.send(bad);
        sender.withdraw(PREFIX);
        await().until(() -> receiver.routes().size() == 0);
        assertThat(receiver.routes().changes()).as("a repeat stays dropped").isEqualTo(changes + 1);
        assertThat(rs.daemon().verification().verified()).isEqualTo(2);
    }

    @Test
    void aRouterWithoutAKeyPassesSignaturesOnOverIbgp() {
        rs.start(neighbor(2, "relation = customer") + "neighbors.n3 { address = 127.0.0.3, asn = 64500 }");
        RawPeer inside = rs.connect(3, 64500, RECEIVES, SIGNED);
        sending(2, PREFIX);
        await().until(() -> inside.routes().size() == 1);
        assertThat(inside.routes().get(PREFIX).securePath().hops()).containsExactly(SecurePath.Hop.of(64502, 1, false));
    }

    @Test
    void aFloodOfSignedRoutesDoesNotQueueAheadOfAnotherMember() throws IOException {
        Semaphore allowed = new Semaphore(0);
        AtomicInteger asked = new AtomicInteger();
        Verifier slow = claims -> {
            asked.addAndGet(claims.size());
            allowed.acquireUninterruptibly(claims.size());
            return new boolean[claims.size()];
        };
        Settings settings = Settings.read(rs.configure(members(2, 3, 4)));
        RpkiData data = new RpkiData(
                RpkiData.EMPTY.vrps(),
                RpkiData.EMPTY.aspas(),
                KeyTable.of(List.of(key(64502).publicKey(64502))));
        Speaker speaker = new Speaker(settings.router(), data.validators(slow), Clock.systemUTC(), death -> {});
        speaker.configure(settings.speaker(), () -> {}).join();
        IntFunction<RawPeer> connect = n -> new RawPeer(
                "127.0.0." + n,
                64500 + n,
                speaker.sessions().listening().get(0).port(),
                0,
                Wire.usualCapabilities(64500 + n) + SENDS,
                Dialect.PLAIN);
        try (RawPeer flooder = connect.apply(2);
                RawPeer other = connect.apply(3);
                RawPeer receiver = connect.apply(4)) {
            int flood = 30_000;
            ByteSink updates = new ByteSink();
            SecurePath path = signed(PREFIX, 64502);
            IntStream.range(0, flood).forEach(i -> updates.bytes(update(2, "180a%04x".formatted(i), path)));
            CompletableFuture.runAsync(() -> flooder.send(updates.toBytes()));
            await().until(() -> asked.get() > 0);
            other.announce(OTHER);
            await().until(() -> {
                allowed.release(50);
                return receiver.routes().get(OTHER) != null;
            });
            assertThat(asked.get()).isLessThan(flood / 3);
        } finally {
            allowed.release(1 << 20);
            speaker.close();
        }
    }

    @Test
    void aSignedPathIsNotPrependedForItsSenderAndExplainSaysSo() throws IOException {
        rs.start(signingWith("key.pem", key(64500)) + members(2, 3, 4) + published(64502));
        RawPeer signedReceiver = rs.connect(3, 64503, RECEIVES, SIGNED);
        RawPeer plainReceiver = rs.connect(4);
        rs.connect(2, 64502, SENDS, Dialect.PLAIN)
                .send(Wire.update(
                        "",
                        Wire.ORIGIN_IGP
                                + Wire.attribute(0x80, 14, "000101 04 7f000002 00" + Wire.prefix(PREFIX))
                                + Wire.attribute(0xc0, 32, "0000fbf4 00000066 00000000")
                                + Wire.attribute(
                                        0x80, 33, Wire.hex(signed(PREFIX, 64502).toBytes())),
                        ""));
        await().until(() ->
                signedReceiver.routes().size() + plainReceiver.routes().size() == 2);
        assertThat(plainReceiver.routes().paths(PREFIX)).containsExactly("64502 64502 64502");
        assertThat(signedReceiver.routes().paths(PREFIX)).containsExactly("64502");
        assertThat(atReceiver(
                        signedReceiver.routes().get(PREFIX),
                        PREFIX,
                        64503,
                        key(64500).publicKey(64500),
                        key(64502).publicKey(64502)))
                .isEqualTo(Verdict.VALID);
        assertThat(rs.ask("explain", "prefix", PREFIX, "to", "n3").toString())
                .contains("it is signed, so it cannot be prepended");
    }

    @Test
    void withoutRpkiDataSignaturesAreUnverifiedUntilTheDataComes() {
        try (RtrCache cache = new RtrCache(
                Endpoint.parse("127.0.0.1", 0), new RtrCache.Settings(List.of(), Timers.DEFAULT, Duration.ZERO))) {
            String configuration = TestDaemon.members(2, 3, 4, 5)
                    + published(64504)
                    + "defaults.import.bgpsec = drop, rpki { startup-wait = 0, caches = [{ host = 127.0.0.1, port = %s }] }\n"
                            .formatted(cache.address().port());
            rs.start(configuration);
            RawPeer receiver = rs.connect(5);
            sending(2, PREFIX).announce("10.0.0.0/8");
            sending(3, OTHER);
            // A key that we do have can still show that a signature is wrong.
            sending(4, "11.0.0.0/8").send(update(4, "080c", signed("11.0.0.0/8", 64504)));
            rs.awaitOutcome("12.0.0.0/8", "bgpsec-not-valid");
            await().until(() -> receiver.routes().size() == 4);
            assertThat(Stream.of(PREFIX, "10.0.0.0/8", "11.0.0.0/8")
                            .flatMap(prefix -> rs.routes(prefix, "bgpsec").stream()))
                    .containsExactly("unverified", "unsigned", "valid");

            rs.reload(configuration + "bgpsec.without-rpki = not-valid");
            await().until(() -> receiver.routes().size() == 2);
            rs.reload(configuration);
            await().until(() -> receiver.routes().size() == 4);

            cache.publish(new RpkiData(
                    VrpTable.EMPTY,
                    AspaTable.EMPTY,
                    KeyTable.of(List.of(key(64502).publicKey(64502)))));
            rs.awaitOutcome(OTHER, "bgpsec-not-valid");
            await().until(() -> rs.routes(PREFIX, "bgpsec").equals(List.of("valid"))
                    && receiver.routes().size() == 3);
        }
    }

    @ParameterizedTest
    @CsvSource({"255, 2, true", "255, 3, false"})
    void pCountsMayAskForOnlySoManyPrepends(int first, int second, boolean accepted) {
        rs.start(TestDaemon.members(2));
        SecurePath origin =
                key(7).extend(SecurePath.UNSTARTED, SecurePath.Hop.of(7, first, false), 64502, Prefix.parse(PREFIX));
        RawPeer peer = rs.connect(2, 64502, SENDS, Dialect.PLAIN);
        peer.send(update(
                2,
                Wire.prefix(PREFIX),
                key(64502).extend(origin, SecurePath.Hop.of(64502, second, false), 64500, Prefix.parse(PREFIX))));
        await().untilAsserted(
                        () -> assertThat(rs.ask("explain", "prefix", PREFIX).toString())
                                .contains(accepted ? "\"best\":true" : "more than the limit of 255 prepends"));
    }
}
