package org.pathseal.rpki.objects;

import java.math.BigInteger;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.DERSequence;
import org.pathseal.input.Json;

/** A revocation list that keeps to RFC 6487 section 5. */
public record Crl(
        String issuer, String issuerKey, BigInteger number, Validity validity, Set<BigInteger> revoked, Signed signed)
        implements RpkiObject {
    public static Crl read(byte[] bytes) {
        return Der.guarded(() -> read(Der.open(bytes, "the CRL")));
    }

    private static Crl read(Der frame) {
        ASN1Encodable signedPart = frame.next();
        Der body = new Der(signedPart, "the CRL");
        body.version(1);
        body.algorithm(Oids.SHA_256_WITH_RSA);
        String issuer = Signed.name(body.sequence("the issuer"));
        Validity validity = new Validity(body.time(), body.time());
        Set<BigInteger> revoked = new TreeSet<>();
        if (body.nextIs(ASN1Sequence.class)) {
            for (Der entries = body.sequence("the revoked certificates"); entries.hasNext(); ) {
                Der entry = entries.sequence("a CRL entry");
                revoked.add(entry.number());
                entry.time();
                entry.end();
            }
        }
        Extensions extensions = new Extensions(body.required(0, "extensions"));
        body.end();
        String issuerKey = extensions.authorityKey();
        BigInteger number = new Der(
                        new DERSequence(extensions.take(Oids.CRL_NUMBER, false, "the CRL number")), "the CRL number")
                .number();
        extensions.refuseOthers(false);
        return new Crl(issuer, issuerKey, number, validity, revoked, new Signed(signedPart, frame));
    }

    @Override
    public Optional<String> untimely(Instant now) {
        return validity.untimely("the CRL", now);
    }

    @Override
    public Json describe() {
        return Json.object()
                .put("type", "crl")
                .put("issuer", issuer)
                .put("aki", issuerKey)
                .put("number", number)
                .put("this_update", validity.from())
                .put("next_update", validity.until())
                .put(
                        "revoked",
                        revoked.stream().map(serial -> serial.toString(16)).toList());
    }
}
