package org.pathseal.rpki.objects;

import java.util.Map;
import java.util.TreeMap;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1PrintableString;
import org.bouncycastle.asn1.ASN1Set;
import org.bouncycastle.asn1.ASN1String;
import org.bouncycastle.asn1.ASN1UTF8String;
import org.pathseal.bgp.values.Bytes;

/** The frame that certificates and CRLs share: a body, and the issuer's signature over it. */
public final class Signed {
    static final Signed NOTHING = new Signed();

    private static final int MAX_NAME = 256;

    private final byte[] content;
    private final byte[] signature;

    private Signed() {
        this.content = Bytes.EMPTY;
        this.signature = Bytes.EMPTY;
    }

    /** The body is the frame's first field, which has been taken. */
    Signed(ASN1Encodable body, Der frame) {
        frame.algorithm(Oids.SHA_256_WITH_RSA);
        this.content = Der.encode(body);
        this.signature = frame.bits();
        frame.end();
    }

    public boolean isBy(SubjectKey key) {
        return key.verifies(content, signature);
    }

    /** RFC 6487 section 4.4. UTF8String is taken too, as CAs in the global RPKI use it. */
    static String name(Der name) {
        Map<String, String> parts = new TreeMap<>();
        while (name.hasNext()) {
            for (ASN1Encodable item : name.next(ASN1Set.class)) {
                Der attribute = new Der(item, "a name");
                String type = attribute.oid();
                Der.require(
                        (type.equals(Oids.COMMON_NAME) || type.equals(Oids.SERIAL_NUMBER))
                                && (attribute.nextIs(ASN1PrintableString.class)
                                        || attribute.nextIs(ASN1UTF8String.class))
                                && parts.put(
                                                type,
                                                attribute.last(ASN1String.class).getString())
                                        == null,
                        "a name may have one common name and one serial number, and nothing else");
            }
        }
        Der.require(parts.containsKey(Oids.COMMON_NAME), "a name has no common name");
        Der.require(parts.values().stream().allMatch(part -> part.length() <= MAX_NAME), "a name is too long");
        return String.join(" + ", parts.values());
    }
}
