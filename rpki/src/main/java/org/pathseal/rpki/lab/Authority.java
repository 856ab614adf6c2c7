package org.pathseal.rpki.lab;

import static org.pathseal.rpki.lab.Asn1.explicit;
import static org.pathseal.rpki.lab.Asn1.extension;
import static org.pathseal.rpki.lab.Asn1.implicit;
import static org.pathseal.rpki.lab.Asn1.oid;
import static org.pathseal.rpki.lab.Asn1.sequence;

import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Boolean;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DERPrintableString;
import org.bouncycastle.asn1.DERSet;
import org.pathseal.rpki.objects.CertificatePolicy;
import org.pathseal.rpki.objects.Location;
import org.pathseal.rpki.objects.Oids;
import org.pathseal.rpki.objects.Range;
import org.pathseal.rpki.objects.Resources;
import org.pathseal.rpki.objects.SubjectKey;
import org.pathseal.rpki.objects.Validity;

/**
 * A CA, which issues certificates and CRLs under RFC 6487.
 *
 * @param certificate where its own certificate is published
 * @param validity that of all it issues
 */
record Authority(
        LabKey key,
        Location certificate,
        Location directory,
        Optional<Location> notification,
        Validity validity,
        CertificatePolicy policy) {
    private static final SecureRandom SERIALS = new SecureRandom();
    private static final ASN1Encodable ALGORITHM = sequence(oid(Oids.SHA_256_WITH_RSA), DERNull.INSTANCE);

    Location manifest() {
        return directory.child("manifest.mft");
    }

    Location crl() {
        return directory.child("revoked.crl");
    }

    /** Given itself, it makes a trust anchor's certificate. */
    byte[] certify(Authority child, Resources resources) {
        List<ASN1Encodable> access = new ArrayList<>(List.of(
                sequence(oid(Oids.CA_REPOSITORY), Asn1.uri(child.directory, "/")),
                sequence(oid(Oids.MANIFEST_ACCESS), Asn1.uri(child.manifest(), ""))));
        child.notification.ifPresent(uri -> access.add(sequence(oid(Oids.NOTIFY), Asn1.uri(uri, ""))));
        return Asn1.encode(issue(
                child.key.published(),
                child.key.published().identifier(),
                resources,
                List.of(
                        extension(Oids.BASIC_CONSTRAINTS, true, sequence(ASN1Boolean.TRUE)),
                        extension(Oids.KEY_USAGE, true, new DERBitString(0x06)),
                        extension(Oids.SUBJECT_ACCESS, false, sequence(access.stream())))));
    }

    byte[] certifyRouter(int asn, SubjectKey router) {
        return Asn1.encode(issue(
                router,
                String.format(Locale.ROOT, "ROUTER-%08X", asn),
                Resources.of(List.of(Range.of(asn))),
                List.of(
                        extension(Oids.KEY_USAGE, true, new DERBitString(0x80)),
                        extension(Oids.EXTENDED_KEY_USAGE, false, sequence(oid(Oids.BGPSEC_ROUTER))))));
    }

    ASN1Encodable certifySigner(SubjectKey signer, Location object, Resources resources) {
        return issue(
                signer,
                signer.identifier(),
                resources,
                List.of(
                        extension(Oids.KEY_USAGE, true, new DERBitString(0x80)),
                        extension(
                                Oids.SUBJECT_ACCESS,
                                false,
                                sequence(sequence(oid(Oids.SIGNED_OBJECT), Asn1.uri(object, ""))))));
    }

    byte[] revoke(long number, Collection<BigInteger> serials) {
        Stream<ASN1Encodable> entries = serials.isEmpty()
                ? Stream.of()
                : Stream.of(sequence(serials.stream()
                        .sorted()
                        .map(serial -> sequence(new ASN1Integer(serial), Asn1.time(validity.from())))));
        return Asn1.encode(signed(sequence(Stream.of(
                        Stream.of(
                                new ASN1Integer(1),
                                ALGORITHM,
                                name(key.published().identifier()),
                                Asn1.time(validity.from()),
                                Asn1.time(validity.until())),
                        entries,
                        Stream.<ASN1Encodable>of(explicit(
                                0,
                                sequence(authorityKey(), extension(Oids.CRL_NUMBER, false, new ASN1Integer(number))))))
                .flatMap(Function.identity()))));
    }

    private ASN1Encodable issue(
            SubjectKey subject, String subjectName, Resources resources, List<ASN1Encodable> forRole) {
        List<ASN1Encodable> extensions = new ArrayList<>(forRole);
        extensions.add(extension(Oids.SUBJECT_KEY, false, Asn1.identifier(subject)));
        if (!subject.equals(key.published())) {
            extensions.add(authorityKey());
            extensions.add(extension(
                    Oids.CRL_POINTS,
                    false,
                    sequence(sequence(explicit(0, implicit(0, sequence(Asn1.uri(crl(), ""))))))));
            extensions.add(extension(
                    Oids.AUTHORITY_ACCESS, false, sequence(sequence(oid(Oids.CA_ISSUERS), Asn1.uri(certificate, "")))));
        }
        extensions.add(extension(Oids.POLICIES, true, sequence(sequence(oid(policy.oid)))));
        extensions.addAll(ResourceWriter.extensions(resources, policy));
        return signed(sequence(
                explicit(0, new ASN1Integer(2)),
                new ASN1Integer(new BigInteger(96, SERIALS).setBit(96)),
                ALGORITHM,
                name(key.published().identifier()),
                sequence(Asn1.time(validity.from()), Asn1.time(validity.until())),
                name(subjectName),
                Asn1.key(subject),
                explicit(3, sequence(extensions.stream()))));
    }

    private ASN1Encodable authorityKey() {
        return extension(Oids.AUTHORITY_KEY, false, sequence(implicit(0, Asn1.identifier(key.published()))));
    }

    private ASN1Encodable signed(ASN1Encodable body) {
        return sequence(body, ALGORITHM, new DERBitString(key.sign(body)));
    }

    private static ASN1Encodable name(String commonName) {
        return sequence(new DERSet(sequence(oid(Oids.COMMON_NAME), new DERPrintableString(commonName))));
    }
}
