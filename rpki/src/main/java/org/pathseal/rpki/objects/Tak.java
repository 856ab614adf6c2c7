package org.pathseal.rpki.objects;

import java.util.Optional;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1IA5String;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.ASN1UTF8String;
import org.pathseal.input.Json;

/** A trust anchor's statement of its key, and of the keys before and after it (RFC 9691). */
public record Tak(ResourceCertificate certificate, Tal current, Optional<Tal> predecessor, Optional<Tal> successor)
        implements SignedObject {
    public static Tak read(byte[] bytes) {
        return Envelope.read(bytes, Oids.TAK, Tak::of);
    }

    static Tak of(Envelope envelope) {
        envelope.requireInheritance();
        Der fields = envelope.openVersionZero("the TAK");
        Der.require(
                !fields.nextIs(ASN1Integer.class), "the TAK states a version, but only the default of 0 is defined");
        Tak tak = new Tak(
                envelope.certificate(),
                key(fields.next()),
                fields.explicit(0).map(Tak::key),
                fields.explicit(1).map(Tak::key));
        fields.end();
        Der.require(
                tak.current.key().identifier().equals(tak.certificate.issuerKey()),
                "its current key is not the one that issued it");
        return tak;
    }

    private static Tal key(ASN1Encodable value) {
        Der fields = new Der(value, "a TAK's key");
        return new Tal(
                fields.sequence("the comments")
                        .remaining(item ->
                                Der.as(item, ASN1UTF8String.class, "a comment").getString()),
                fields.sequence("the URIs")
                        .remaining(item -> Location.parse(
                                Der.as(item, ASN1IA5String.class, "a URI").getString())),
                new SubjectKey(fields.last(ASN1Sequence.class)));
    }

    @Override
    public Json describe() {
        return Json.object()
                .put("type", "tak")
                .put("current", current.describe())
                .put("predecessor", predecessor.map(Tal::describe).orElse(null))
                .put("successor", successor.map(Tal::describe).orElse(null))
                .put("certificate", certificate.describe());
    }
}
