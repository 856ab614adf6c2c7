package org.pathseal.rpki.lab;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.Locale;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Boolean;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Encoding;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.DERGeneralizedTime;
import org.bouncycastle.asn1.DERIA5String;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.DERTaggedObject;
import org.bouncycastle.asn1.DERUTCTime;
import org.pathseal.rpki.objects.Location;
import org.pathseal.rpki.objects.SubjectKey;

/** Short ways to build ASN.1 values. */
final class Asn1 {
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("yyyyMMddHHmmss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);
    private static final Instant END_OF_UTC_TIME = Instant.parse("2050-01-01T00:00:00Z");

    private Asn1() {}

    static DERSequence sequence(ASN1Encodable... fields) {
        return new DERSequence(fields);
    }

    static DERSequence sequence(Stream<? extends ASN1Encodable> items) {
        return new DERSequence(items.toArray(ASN1Encodable[]::new));
    }

    static ASN1ObjectIdentifier oid(String id) {
        return new ASN1ObjectIdentifier(id);
    }

    static ASN1Integer asn(int asn) {
        return new ASN1Integer(Integer.toUnsignedLong(asn));
    }

    static DERTaggedObject explicit(int tag, ASN1Encodable value) {
        return new DERTaggedObject(true, tag, value);
    }

    static DERTaggedObject implicit(int tag, ASN1Encodable value) {
        return new DERTaggedObject(false, tag, value);
    }

    static ASN1Encodable generalizedTime(Instant time) {
        return new DERGeneralizedTime(TIME.format(time));
    }

    /** RFC 5280 section 4.1.2.5. */
    static ASN1Encodable time(Instant time) {
        return time.isBefore(END_OF_UTC_TIME) ? new DERUTCTime(TIME.format(time).substring(2)) : generalizedTime(time);
    }

    static ASN1Encodable key(SubjectKey key) {
        return ASN1Sequence.getInstance(key.encoded());
    }

    static DEROctetString identifier(SubjectKey key) {
        return new DEROctetString(HexFormat.of().parseHex(key.identifier()));
    }

    static ASN1Encodable extension(String oid, boolean critical, ASN1Encodable value) {
        DEROctetString wrapped = new DEROctetString(encode(value));
        return critical ? sequence(oid(oid), ASN1Boolean.TRUE, wrapped) : sequence(oid(oid), wrapped);
    }

    static ASN1Encodable uri(Location location, String suffix) {
        return implicit(6, new DERIA5String(location + suffix));
    }

    static byte[] encode(ASN1Encodable value) {
        try {
            return value.toASN1Primitive().getEncoded(ASN1Encoding.DER);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
