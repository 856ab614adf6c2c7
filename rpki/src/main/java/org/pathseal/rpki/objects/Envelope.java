package org.pathseal.rpki.objects;

import static org.pathseal.rpki.objects.Der.require;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Set;
import org.bouncycastle.asn1.ASN1TaggedObject;
import org.bouncycastle.asn1.DERSequence;
import org.pathseal.input.BadInputException;

/**
 * The CMS wrapping of RFC 6488, whose signature has been verified with the certificate in it. It must be in DER, or else have
 * the indefinite lengths with which the RIPE NCC published for years.
 */
record Envelope(String type, ASN1OctetString content, ResourceCertificate certificate) {
    private static final Set<String> ATTRIBUTES =
            Set.of(Oids.CONTENT_TYPE, Oids.MESSAGE_DIGEST, Oids.SIGNING_TIME, Oids.BINARY_SIGNING_TIME);

    static <T> T read(byte[] bytes, String type, Function<Envelope, T> reader) {
        return Der.guarded(() -> {
            Envelope envelope = read(bytes);
            require(envelope.type.equals(type), "its content is not of the type that its name says");
            return reader.apply(envelope);
        });
    }

    static Envelope read(byte[] bytes) {
        boolean indefinite = bytes.length > 1 && bytes[1] == (byte) 0x80;
        Der outer =
                new Der(indefinite ? Der.parseBer(bytes, "the object") : Der.parse(bytes, "the object"), "the object");
        require(outer.oid().equals(Oids.SIGNED_DATA), "it is not CMS signed data");
        Der data = new Der(outer.required(0, "content"), "the signed data");
        outer.end();
        data.version(3);
        new Der(new DERSequence(only(data.next(ASN1Set.class), "digest algorithm")), "the signed data")
                .algorithm(Oids.SHA_256);
        Der wrapped = data.sequence("the signed content");
        String type = wrapped.oid();
        ASN1OctetString content = Der.as(wrapped.required(0, "content"), ASN1OctetString.class, "the signed content");
        wrapped.end();
        ASN1TaggedObject certificates =
                data.tagged(0).orElseThrow(() -> new BadInputException("it has no certificate"));
        ResourceCertificate certificate =
                CertificateReader.read(only(ASN1Set.getInstance(certificates, false), "certificate"));
        require(certificate.role() == ResourceCertificate.Role.END_ENTITY, "its certificate is not an end entity's");
        require(data.tagged(1).isEmpty(), "it must carry no CRL");
        Envelope envelope = new Envelope(type, content, certificate);
        envelope.verify(new Der(only(data.last(ASN1Set.class), "signer"), "the signer"));
        return envelope;
    }

    Der open(String name) {
        return Der.open(content.getOctets(), name);
    }

    /** Where the version has the default of 0, DER leaves it out. */
    Der openVersionZero(String name) {
        Der fields = open(name);
        require(fields.tagged(0).isEmpty(), name + " states a version, but only the default of 0 is defined");
        return fields;
    }

    void requireInheritance() {
        require(certificate.resources().ranges().isEmpty(), "its certificate must inherit its resources");
    }

    private void verify(Der signer) {
        signer.version(3);
        require(
                signer.tagged(0)
                        .map(id -> HexFormat.of()
                                .formatHex(
                                        ASN1OctetString.getInstance(id, false).getOctets()))
                        .filter(certificate.key().identifier()::equalsIgnoreCase)
                        .isPresent(),
                "the signer is not named by its certificate's key identifier");
        signer.algorithm(Oids.SHA_256);
        ASN1Set attributes = ASN1Set.getInstance(
                signer.tagged(0).orElseThrow(() -> new BadInputException("it has no signed attributes")), false);
        signer.algorithm(Oids.RSA, Oids.SHA_256_WITH_RSA);
        byte[] signature = signer.octets();
        signer.end();
        Map<String, ASN1Encodable> values = new HashMap<>();
        for (ASN1Encodable item : attributes) {
            Der attribute = new Der(item, "a signed attribute");
            String oid = attribute.oid();
            require(
                    ATTRIBUTES.contains(oid)
                            && values.put(oid, only(attribute.last(ASN1Set.class), "value of an attribute")) == null,
                    "a signed attribute is repeated or not allowed");
        }
        require(
                values.get(Oids.CONTENT_TYPE) instanceof ASN1ObjectIdentifier signedType
                        && signedType.getId().equals(type),
                "the signed content type is missing or differs from the content's");
        require(
                values.get(Oids.MESSAGE_DIGEST) instanceof ASN1OctetString digest
                        && Arrays.equals(
                                digest.getOctets(), Hashes.digest("SHA-256").digest(content.getOctets())),
                "the content does not match its signed digest");
        require(certificate.key().verifies(Der.encode(attributes), signature), "its signature is wrong");
    }

    private static ASN1Encodable only(ASN1Set set, String what) {
        if (set.size() != 1) {
            throw new BadInputException("it must have exactly one " + what);
        }
        return set.getObjectAt(0);
    }
}
