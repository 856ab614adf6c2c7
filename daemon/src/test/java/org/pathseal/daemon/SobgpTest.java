package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.drafts.sobgp.Certificate;
import org.pathseal.drafts.sobgp.EntityCertificate;
import org.pathseal.drafts.sobgp.Rsa;
import org.pathseal.drafts.sobgp.Signer;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

class SobgpTest {
    private static final int TYPE = 251;
    private static final String NO_OPTIONS = "0001 0004 00000000";
    private static final KeyPair ROOT_KEY = Rsa.generate();
    private static final KeyPair KEY = Rsa.generate();
    private static final Instant FROM = Instant.now().minusSeconds(600);
    private static final Instant UNTIL = Instant.now().plusSeconds(86_400);
    private static final EntityCertificate ROOT = Signer.selfSigned(1, ROOT_KEY, 7, FROM, UNTIL);
    private static final EntityCertificate ENTITY =
            new Signer(ROOT, ROOT_KEY).entity(2, KEY.getPublic(), 9, FROM, UNTIL);
    private static final String ENTITY_TLV = tlv(0x8080, Wire.hex(ENTITY.encoded()));
    private static final String ROOT_TLV = tlv(0x8080, Wire.hex(ROOT.encoded()));

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private static String tlv(int type, String value) {
        return "%04x%04x".formatted(type, Wire.bytes(value).length) + Wire.hex(Wire.bytes(value));
    }

    /** Laid out by hand: marker, kind, length, the TLVs, and a signature that names the signer's entity certificate. */
    private static String signed(int kind, String tlvs, KeyPair key, int entitySerial) throws GeneralSecurityException {
        java.security.Signature signer = java.security.Signature.getInstance("SHA1withRSA");
        signer.initSign(key.getPrivate());
        signer.update(Wire.bytes(tlvs));
        return tlv(
                0xa200 + kind,
                tlvs + tlv(0xffff, "0001 0001 00000001 %08x".formatted(entitySerial) + Wire.hex(signer.sign())));
    }

    private static String asPolicy(int serial, KeyPair key) throws GeneralSecurityException {
        return tlv(
                0x8081,
                signed(
                        3,
                        tlv(1, "00000002")
                                + tlv(2, "%08x".formatted(serial))
                                + tlv(4, "0001 00 01 00000005")
                                + tlv(5, "0001 00 01"),
                        key,
                        9));
    }

    private static String prefixPolicy(KeyPair authority) throws GeneralSecurityException {
        String authcert = signed(
                1,
                tlv(1, "00000001") + tlv(2, "00000002") + tlv(3, "00000001") + tlv(14, "0001 00 01 100a01"),
                authority,
                7);
        return tlv(
                0x8082,
                signed(2, tlv(1, "00000002") + tlv(2, "00000001") + tlv(4, authcert) + tlv(5, "0000 0003 18"), KEY, 9));
    }

    private String base() throws IOException {
        Files.write(rs.write("root.cer", ""), ROOT.encoded());
        return "defaults.sobgp = true, sobgp.anchors = [root.cer], originate = [\"11.0.0.0/8\"]\n";
    }

    private RawPeer join(int number, int asn, String options) {
        RawPeer peer = rs.open(number, asn, 0, Wire.usualCapabilities(asn) + "f000", Dialect.PLAIN);
        peer.send(Wire.message(TYPE, options));
        await().until(() -> peer.received(TYPE).contains(ROOT_TLV));
        return peer;
    }

    private List<String> store() {
        return rs.ask("sobgp list").get(0).get("certificates").items().stream()
                .map(item -> Stream.of("kind", "serial", "state")
                        .map(field -> item.get(field).text())
                        .collect(Collectors.joining(" ")))
                .toList();
    }

    private void awaitCount(String name, int count) {
        await().untilAsserted(() -> assertThat(
                        rs.ask("sobgp list").get(0).get("received").get(name).text())
                .isEqualTo("" + count));
    }

    @Test
    void whatWeCreateHasTheLayoutOfTheDraft() throws GeneralSecurityException {
        Certificate made = new Signer(ENTITY, KEY)
                .prefixPolicy(1, new Signer(ROOT, ROOT_KEY), List.of(Prefix.parse("10.1.0.0/16")), 24);
        assertThat(tlv(0x8082, Wire.hex(made.encoded()))).isEqualTo(prefixPolicy(ROOT_KEY));
    }

    @Test
    void onlyValidatedCertificatesAreFloodedAndOnlyOnce() throws Exception {
        String base = base() + TestDaemon.members(2, 3, 4);
        rs.start(base);
        RawPeer sender = join(2, 64502, NO_OPTIONS);
        RawPeer other = join(3, 64503, "0001 0002 00000000");
        RawPeer plain = rs.connect(4);
        List.of(asPolicy(5, KEY), asPolicy(9, ROOT_KEY), prefixPolicy(KEY), prefixPolicy(ROOT_KEY), asPolicy(5, KEY))
                .forEach(body -> {
                    sender.send(Wire.message(TYPE, body));
                });
        awaitCount("duplicate", 1);
        assertThat(store()).filteredOn(line -> line.endsWith("unvalidated")).hasSize(4);
        sender.send(Wire.message(TYPE, ENTITY_TLV));
        await().until(() -> other.received(TYPE).size() == 5);
        sender.send(Wire.message(TYPE, asPolicy(4, KEY) + ENTITY_TLV + asPolicy(6, KEY)));
        await().untilAsserted(() -> assertThat(other.received(TYPE))
                .containsExactly(
                        tlv(1, "00000000"),
                        ROOT_TLV,
                        ENTITY_TLV,
                        asPolicy(5, KEY),
                        prefixPolicy(ROOT_KEY),
                        asPolicy(6, KEY)));
        assertThat(store())
                .contains("as-policy 6 validated", "as-policy 9 unvalidated")
                .doesNotContain("as-policy 5 validated");
        assertThat(sender.received(TYPE)).hasSize(2);
        assertThat(plain.received(TYPE)).isEmpty();
        rs.reload(base + "sobgp.anchors = []");
        assertThat(store()).hasSize(5).allMatch(line -> line.endsWith("unvalidated"));
        rs.reload(base + "sobgp.refuse.prefixes = [\"10.0.0.0/8\"]");
        assertThat(store())
                .containsExactlyInAnyOrder(
                        "entity 7 anchor", "entity 9 validated", "as-policy 6 validated", "as-policy 9 unvalidated");
        sender.send(Wire.message(TYPE, prefixPolicy(ROOT_KEY)));
        awaitCount("filtered", 1);
    }

    @Test
    void aRequestGetsWhatMatchesUnlessItMakesNoSense() throws Exception {
        rs.start(base() + TestDaemon.members(2));
        RawPeer peer = join(2, 64502, NO_OPTIONS);
        peer.send(Wire.message(TYPE, ENTITY_TLV + asPolicy(5, KEY) + prefixPolicy(ROOT_KEY)));
        peer.send(Wire.message(
                TYPE,
                tlv(
                        2,
                        "0002 0001 0003 0a010203" + "0001 0001 0003 0a010203" + "0002 0002 0001 00000002 0001 00000063"
                                + "0003 0001 0005 0000000000000006"
                                + "0003 0002 0000 0002 00000002 0006 0000000000000005")));
        await().untilAsserted(() -> assertThat(peer.received(TYPE))
                .endsWith(ROOT_TLV, prefixPolicy(ROOT_KEY), ENTITY_TLV, asPolicy(5, KEY)));
        awaitCount("dropped_requests", 1);
        rs.ask("sobgp request", "name", "n2", "kind", "as-policy", "origins", List.of("2"));
        await().untilAsserted(() -> assertThat(peer.received(TYPE)).endsWith(tlv(2, "0003 0001 0001 00000002")));
    }

    @ParameterizedTest
    @CsvSource({"false, 00000000, 251 2 2 251", "true, 00000000, 251 251 2 2", "false, 80000000, 251 251 2 2"})
    void certificatesGoBeforeRoutesIfEitherSideAsks(boolean ours, String theirs, String order) throws IOException {
        rs.start(base() + TestDaemon.members(2) + "sobgp.security-first = " + ours);
        try (Socket socket =
                new Socket(InetAddress.getLoopbackAddress(), rs.port(), InetAddress.getByName("127.0.0.2"), 0)) {
            socket.setSoTimeout(30_000);
            socket.getOutputStream()
                    .write(Wire.bytes(Wire.hex(Wire.open(64502, 0, "127.0.0.2", Wire.usualCapabilities(64502) + "f000"))
                            + Wire.hex(Wire.message(4, ""))
                            + Wire.hex(Wire.message(TYPE, tlv(1, theirs)))));
            List<String> types = new ArrayList<>();
            while (types.size() < 6) {
                byte[] header = socket.getInputStream().readNBytes(19);
                socket.getInputStream().skipNBytes(Messages.length(header, 0) - 19);
                types.add("" + Messages.type(header, 0));
            }
            assertThat(String.join(" ", types)).isEqualTo("1 4 " + order);
        }
    }

    @Test
    void aReflectorAddsItselfToTheClusterListAndDropsWhatHasLooped() throws Exception {
        rs.start(base() + """
                neighbors.n2 { address = 127.0.0.2, asn = 64500 }
                neighbors.n3 { address = 127.0.0.3, asn = 64500, reflector-client = true }
                neighbors.n4 { address = 127.0.0.4, asn = 64500 }
                """ + TestDaemon.members(5));
        RawPeer sender = join(2, 64500, tlv(1, "40000000"));
        RawPeer client = join(3, 64500, NO_OPTIONS);
        RawPeer meshed = join(4, 64500, NO_OPTIONS);
        RawPeer external = join(5, 64505, NO_OPTIONS);
        sender.send(Wire.message(TYPE, "0003 0002 09090909 7f000001" + ENTITY_TLV));
        sender.send(Wire.message(TYPE, "0003 0001 09090909" + ENTITY_TLV + asPolicy(1, ROOT_KEY)));
        await().untilAsserted(() -> assertThat(client.received(TYPE))
                .containsExactly(tlv(1, "40000000"), ROOT_TLV, "000300027f00000109090909" + ENTITY_TLV));
        await().untilAsserted(() ->
                assertThat(external.received(TYPE)).containsExactly(tlv(1, "00000000"), ROOT_TLV, ENTITY_TLV));
        awaitCount("looped", 1);
        assertThat(meshed.received(TYPE)).hasSize(2);
        assertThat(store()).contains("as-policy 1 unvalidated");
        assertThatThrownBy(() ->
                        rs.reload(base() + "neighbors.n2 { address = 127.0.0.2, asn = 64500 }, sobgp.trusted = [n2]"))
                .hasMessageContaining("has a password");
    }

    @Test
    void malformedMessagesAndAFloodOfForgeriesCostNeitherRoutesNorValidatedCertificates() throws Exception {
        rs.start(base() + TestDaemon.members(2));
        RawPeer peer = rs.open(2, 64502, 0, Wire.usualCapabilities(64502) + "f000", Dialect.PLAIN);
        peer.announce("10.1.0.0/16");
        List<String> bodies = List.of(
                ENTITY_TLV,
                "",
                "0001 0001 00",
                "0003 0002 01010101",
                tlv(2, "0009 0000"),
                tlv(2, "0001 0001 0007"),
                tlv(0x8080, "3000"),
                tlv(0x8080, "3080".repeat(1900)),
                tlv(0x8081, "a203 0000"),
                tlv(0x8081, signed(3, tlv(2, "00000001") + tlv(1, "00000002"), KEY, 9)));
        bodies.forEach(body -> peer.send(Wire.message(TYPE, body)));
        awaitCount("malformed", bodies.size());
        peer.send(Wire.message(TYPE, NO_OPTIONS + ENTITY_TLV));
        String genuine = asPolicy(0x1234, KEY);
        IntStream.range(0, 1200)
                .forEach(i -> peer.send(
                        Wire.message(TYPE, genuine.replace("0002000400001234", "00020004%08x".formatted(i)))));
        awaitCount("unvalidated", 1200);
        assertThat(store()).hasSize(1002).contains("entity 9 validated");
        rs.awaitOutcome("10.1.0.0/16", "accepted");
    }
}
