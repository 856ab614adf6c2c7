package org.pathseal.drafts.sobgp;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.KeyPair;
import java.security.PublicKey;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Encoding;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.ExtensionsGenerator;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.OtherName;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x509.TBSCertificate;
import org.bouncycastle.asn1.x509.Time;
import org.bouncycastle.asn1.x509.V3TBSCertificateGenerator;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.drafts.common.Cursor;

/** An AS with its private key, which makes certificates. */
public final class Signer {
    /** Under the arc for UUIDs, which needs no registration. */
    private static final ASN1ObjectIdentifier AS_NUMBER =
            new ASN1ObjectIdentifier("2.25.181537469382046715093348276531904172663");

    private final EntityCertificate entity;
    private final KeyPair key;

    public Signer(EntityCertificate entity, KeyPair key) {
        Cursor.require(
                entity.key().equals(key.getPublic()),
                "the key is not that of the entity certificate of " + Asn.format(entity.asn()));
        this.entity = entity;
        this.key = key;
    }

    public static EntityCertificate selfSigned(int asn, KeyPair key, int serial, Instant from, Instant until) {
        return certify(asn, key, asn, key.getPublic(), serial, from, until);
    }

    public EntityCertificate entity(int asn, PublicKey subject, int serial, Instant from, Instant until) {
        return certify(entity.asn(), key, asn, subject, serial, from, until);
    }

    @SuppressWarnings("JavaUtilDate") // the library takes nothing else
    private static EntityCertificate certify(
            int issuer, KeyPair issuerKey, int asn, PublicKey subject, int serial, Instant from, Instant until) {
        try {
            ExtensionsGenerator extensions = new ExtensionsGenerator();
            extensions.addExtension(Extension.subjectAlternativeName, true, alternativeName(asn));
            extensions.addExtension(Extension.issuerAlternativeName, true, alternativeName(issuer));
            V3TBSCertificateGenerator fields = new V3TBSCertificateGenerator();
            fields.setSerialNumber(new ASN1Integer(Integer.toUnsignedLong(serial)));
            fields.setSignature(EntityCertificate.ALGORITHM);
            fields.setIssuer(new X500Name("CN=" + Asn.format(issuer)));
            fields.setSubject(new X500Name("CN=" + Asn.format(asn)));
            fields.setStartDate(new Time(Date.from(from), Locale.ROOT));
            fields.setEndDate(new Time(Date.from(until), Locale.ROOT));
            fields.setSubjectPublicKeyInfo(SubjectPublicKeyInfo.getInstance(subject.getEncoded()));
            fields.setExtensions(extensions.generate());
            TBSCertificate body = fields.generateTBSCertificate();
            DERBitString signature = new DERBitString(Rsa.sign(body.getEncoded(ASN1Encoding.DER), issuerKey));
            return new EntityCertificate(
                    new DERSequence(new ASN1Encodable[] {body, EntityCertificate.ALGORITHM, signature})
                            .getEncoded(ASN1Encoding.DER));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static GeneralNames alternativeName(int asn) {
        return new GeneralNames(new GeneralName(
                GeneralName.otherName, new OtherName(AS_NUMBER, new ASN1Integer(Integer.toUnsignedLong(asn)))));
    }

    /** The neighbours are listed for both families. */
    public Certificate asPolicy(int serial, List<Integer> transit, List<Integer> nonTransit) {
        ByteSink tlvs = head(serial);
        for (int type = 4; type <= 5; type++) {
            for (Family family : Family.values()) {
                ByteSink value = family(family);
                (type == 4 ? transit : nonTransit).forEach(value::i32);
                Cursor.tlv(tlvs, type, value.toBytes());
            }
        }
        return Certificate.decode(signed(PolicyBody.AS_POLICY, tlvs));
    }

    /** The authority signs the Authcert that lets us originate the prefixes. A maximum length of 0 is left out. */
    public Certificate prefixPolicy(int serial, Signer authority, List<Prefix> prefixes, int maxLength) {
        ByteSink authcert = new ByteSink();
        Cursor.tlv(authcert, 1, Bytes.ofInt(authority.entity.asn()));
        Cursor.tlv(authcert, 2, Bytes.ofInt(entity.asn()));
        Cursor.tlv(authcert, 3, Bytes.ofInt(serial));
        for (Prefix prefix : prefixes) {
            ByteSink value = family(prefix.family());
            prefix.writeTo(value);
            Cursor.tlv(authcert, PolicyCertificate.PREFIX, value.toBytes());
        }
        ByteSink tlvs = Cursor.tlv(head(serial), 4, authority.signed(PolicyBody.AUTHCERT, authcert));
        ByteSink policy = new ByteSink().u16(0);
        Cursor.tlv(tlvs, 5, (maxLength == 0 ? policy : policy.u16(3).u8(maxLength)).toBytes());
        return Certificate.decode(signed(PolicyBody.PREFIX_POLICY, tlvs));
    }

    private static ByteSink family(Family family) {
        return new ByteSink().u16(family.afi()).u8(0).u8(Family.UNICAST);
    }

    private ByteSink head(int serial) {
        return Cursor.tlv(Cursor.tlv(new ByteSink(), 1, Bytes.ofInt(entity.asn())), 2, Bytes.ofInt(serial));
    }

    private byte[] signed(int kind, ByteSink tlvs) {
        byte[] signature = Rsa.sign(tlvs.toBytes(), key);
        Cursor.tlv(
                tlvs,
                PolicyBody.SIGNATURE,
                new ByteSink()
                        .u16(PolicyBody.RSA_WITH_SHA_1)
                        .u16(1)
                        .i32(entity.reference().issuer())
                        .i32((int) entity.serial())
                        .bytes(signature)
                        .toBytes());
        return new ByteSink()
                .u8(PolicyBody.MARKER)
                .u8(kind)
                .u16(tlvs.size())
                .bytes(tlvs.toBytes())
                .toBytes();
    }
}
