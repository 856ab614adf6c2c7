package org.pathseal.bgpsec;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.values.SecurePath;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.ProtocolException;
import org.pathseal.bgp.wire.Update;
import org.pathseal.bgp.wire.UpdateDecoder;
import org.pathseal.bgpsec.ecdsa.Claim;
import org.pathseal.bgpsec.ecdsa.LibraryVerifier;
import org.pathseal.bgpsec.ecdsa.P256;
import org.pathseal.bgpsec.ecdsa.TableVerifier;
import org.pathseal.bgpsec.ecdsa.Verification;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Json;
import org.pathseal.testing.Requirements;
import org.pathseal.testing.Routes;
import org.pathseal.testing.Wire;

class SignatureValidatorTest {
    private static final Dialect SIGNED = new Dialect(Family.ALL, true, Set.of(), Family.ALL, false, 4096);
    private static final Prefix PREFIX = Prefix.parse("192.0.2.0/24");

    private final SigningKey origin = SigningKey.generate();
    private final SigningKey transit = SigningKey.generate();
    private final KeyTable keys = KeyTable.of(List.of(origin.publicKey(1), transit.publicKey(2)));
    private final SecurePath path = transit.extend(
            origin.extend(SecurePath.UNSTARTED, SecurePath.Hop.of(1, 1, false), 2, PREFIX),
            SecurePath.Hop.of(2, 3, false),
            64500,
            PREFIX);

    private static Json data(String name) {
        return Json.parse(InputFiles.readText(Requirements.data(name), 1 << 20));
    }

    private static Announcement decode(String hex, int senderAsn, int receiverAsn) throws ProtocolException {
        Update.Reach reach = new UpdateDecoder()
                .decode(Wire.bytes(hex), 0, SIGNED, Relation.PEER)
                .announced()
                .get(0);
        return new Announcement(
                reach.nlri().get(0).prefix(),
                reach.attributes(),
                Routes.peer("192.0.2.9", senderAsn, Relation.PEER, receiverAsn));
    }

    private static Announcement route(SecurePath signed, Prefix prefix, int receiverAsn) {
        Attributes attributes =
                Routes.attributes("").withPath(signed.toAsPath()).with(Attribute.BGPSEC_PATH, signed.toBytes());
        return new Announcement(prefix, attributes, Routes.peer("192.0.2.9", 2, Relation.PEER, receiverAsn));
    }

    private static Verdict judge(KeyTable table, Announcement route) {
        Verdict verdict = new SignatureValidator(table, new LibraryVerifier()).judge(route, Recorder.OFF);
        // Often enough for the keys to get their tables.
        assertThat(new SignatureValidator(table, TableVerifier.of(false, 1 << 20))
                        .judgeAll(Collections.nCopies(6, route)))
                .containsOnly(verdict);
        return verdict;
    }

    @Test
    void theExamplesOfRfc8608VerifyAndHaveItsDigests() throws ProtocolException {
        Json rfc = data("bgpsec/rfc8608.json");
        List<RouterKey> published = new ArrayList<>();
        for (Json key : rfc.get("keys").items()) {
            published.add(new RouterKey(
                    (int) key.get("asn").number(),
                    Wire.bytes(key.get("ski").text()),
                    Wire.bytes(key.get("spki_der").text())));
            assertThat(published)
                    .endsWith(new SigningKey(
                                    new BigInteger(key.get("private_scalar").text(), 16))
                            .publicKey((int) key.get("asn").number()));
        }
        assertThat(rfc.get("updates").items()).hasSize(2);
        for (Json update : rfc.get("updates").items()) {
            Announcement route = decode(update.get("update_type33").text(), 65536, 65537);
            SecurePath signed = route.attributes().securePath();
            assertThat(judge(KeyTable.of(published), route)).isEqualTo(Verdict.VALID);
            assertThat(route.attributes().path()).hasToString("65536 64496");
            assertThat(Wire.hex(signed.toBytes()))
                    .isEqualTo(update.get("bgpsec_path_value").text());
            SignedOctets octets = SignedOctets.received(signed, signed.supportedBlock(), 65537, route.prefix());
            assertThat(update.get("signatures_origin_first").items().stream()
                            .map(signature -> signature.get("sha256").text()))
                    .containsExactly(Wire.hex(octets.digest(1)), Wire.hex(octets.digest(0)));
        }
    }

    @Test
    void allThirtySignaturesOfAnotherImplementationVerify() throws IOException, ProtocolException {
        KeyTable recovered = KeyTable.of(data("bgpsec/capture-keys.json").get("bgpsec_keys").items().stream()
                .map(key -> new RouterKey(
                        (int) key.get("asn").number(),
                        Wire.bytes(key.get("ski").text()),
                        Base64.getDecoder().decode(key.get("pubkey").text())))
                .toList());
        int signatures = 0;
        for (String line : Files.readAllLines(Requirements.data("bgpsec/capture.hex"))) {
            String[] fields = line.split(" ");
            if (fields[2].equals("2") && fields[3].length() > 60) {
                Announcement route =
                        decode(fields[3], Asn.parse(fields[0].substring(9)), Asn.parse(fields[1].substring(9)));
                assertThat(judge(recovered, route)).isEqualTo(Verdict.VALID);
                signatures += route.attributes().securePath().hops().size();
            }
        }
        assertThat(signatures).isEqualTo(30);
    }

    @Test
    void theJdkVerifiesOurSignatureOverOctetsWrittenByHand() throws GeneralSecurityException {
        Signature verifier = Signature.getInstance("SHA256withECDSA");
        verifier.initVerify(KeyFactory.getInstance("EC")
                .generatePublic(new X509EncodedKeySpec(transit.publicKey(2).spki())));
        SecurePath.Signature first = path.supportedBlock().signatures().get(1);
        verifier.update(Wire.bytes("0000fbf4" + Wire.hex(first.ski()) + "%04x".formatted(first.value().length)
                + Wire.hex(first.value()) + "03 00 00000002 01 00 00000001 01 0001 01 18 c00002"));
        assertThat(verifier.verify(path.supportedBlock().signatures().get(0).value()))
                .isTrue();
    }

    @Test
    void aSignatureHoldsForOnePrefixAndOneReceiver() {
        assertThat(judge(keys, route(path, PREFIX, 64500))).isEqualTo(Verdict.VALID);
        assertThat(judge(keys, route(path, PREFIX, 64501))).isEqualTo(Verdict.INVALID);
        assertThat(judge(keys, route(path, Prefix.parse("192.0.2.0/25"), 64500)))
                .isEqualTo(Verdict.INVALID);
    }

    @Test
    void noOctetOfThePathCanChangeAndLeaveItValid() {
        for (int at = 0; at < path.toBytes().length; at++) {
            byte[] altered = path.toBytes();
            altered[at] ^= 4;
            try {
                assertThat(judge(keys, route(SecurePath.parse(altered), PREFIX, 64500)))
                        .isNotEqualTo(Verdict.VALID);
            } catch (BadInputException malformed) {
                assertThat(malformed).hasMessageMatching(".*(length|overruns|lacks).*");
            }
        }
    }

    @Test
    void aKeyCountsOnlyForItsOwnAs() {
        KeyTable wrongAs = KeyTable.of(List.of(origin.publicKey(7), transit.publicKey(2)));
        assertThat(judge(wrongAs, route(path, PREFIX, 64500))).isEqualTo(Verdict.INVALID);
        assertThat(Routes.notes(new SignatureValidator(wrongAs, new LibraryVerifier()), route(path, PREFIX, 64500)))
                .satisfiesExactly(
                        note -> assertThat(note)
                                .matches("AS2 to AS64500, pCount 3, SKI [0-9A-F]{40}: signature verifies"),
                        note -> assertThat(note).matches("AS1 to AS2, SKI [0-9A-F]{40}: no such key in the RPKI"));
    }

    @Test
    void anyKeyWithTheSkiMayVerify() {
        RouterKey impostor =
                new RouterKey(1, origin.publicKey(1).ski(), transit.publicKey(1).spki());
        RouterKey garbage = new RouterKey(1, origin.publicKey(1).ski(), new byte[91]);
        assertThat(judge(keys.union(KeyTable.of(List.of(impostor, garbage))), route(path, PREFIX, 64500)))
                .isEqualTo(Verdict.VALID);
    }

    @Test
    void blocksOfOtherSuitesAreSkipped() {
        SecurePath.Block foreign = new SecurePath.Block(2, path.supportedBlock().signatures());
        assertThat(judge(
                        keys,
                        route(new SecurePath(path.hops(), List.of(foreign, path.supportedBlock())), PREFIX, 64500)))
                .isEqualTo(Verdict.VALID);
        assertThat(judge(keys, route(new SecurePath(path.hops(), List.of(foreign)), PREFIX, 64500)))
                .isEqualTo(Verdict.UNKNOWN);
    }

    @Test
    void aChangeTouchesOnlyRoutesThatNameTheKey() {
        Attributes signed = route(path, PREFIX, 64500).attributes();
        Function<RouterKey, Validator.Scope> losing = key -> SignatureValidator.change(
                        keys.union(KeyTable.of(List.of(key))),
                        keys.minus(KeyTable.of(List.of(key))),
                        new LibraryVerifier())
                .orElseThrow()
                .scope();
        assertThat(losing.apply(origin.publicKey(1)).touches(signed)).isTrue();
        assertThat(losing.apply(origin.publicKey(1)).touches(Routes.attributes("2 1")))
                .isFalse();
        assertThat(losing.apply(SigningKey.generate().publicKey(1)).touches(signed))
                .isFalse();
    }

    @Test
    void verificationStopsAtTheFirstBadSignatureAndRepeatsNoGoodOne() {
        Verification verification = new Verification();
        SignatureValidator validator = new SignatureValidator(keys, verification);
        validator.judge(route(path, PREFIX, 64501), Recorder.OFF);
        assertThat(verification.verified()).isOne();
        validator.judge(route(path, PREFIX, 64500), Recorder.OFF);
        assertThat(verification.verified()).isEqualTo(3);

        SecurePath.Signature first = path.supportedBlock().signatures().get(1);
        SecurePath otherWay = transit.extend(
                SecurePath.UNSTARTED.extendedBy(path.hops().get(1), first),
                SecurePath.Hop.of(2, 1, false),
                64500,
                PREFIX);
        assertThat(validator.judge(route(otherWay, PREFIX, 64500), Recorder.OFF))
                .isEqualTo(Verdict.VALID);
        assertThat(List.of(verification.verified(), verification.remembered())).containsExactly(4L, 1L);
        assertThat(validator.judge(route(path, PREFIX, 64501), Recorder.OFF)).isEqualTo(Verdict.INVALID);
    }

    @Test
    void theFallbackSignerSignsAsWell() {
        byte[] digest = new byte[32];
        DigestSigner fallback = DigestSigner.bouncyCastle(
                new org.bouncycastle.crypto.params.ECPrivateKeyParameters(origin.scalar(), P256.DOMAIN));
        assertThat(new LibraryVerifier()
                        .verify(List.of(new Claim(origin.publicKey(1).point(), digest, fallback.sign(digest)))))
                .containsExactly(true);
    }
}
