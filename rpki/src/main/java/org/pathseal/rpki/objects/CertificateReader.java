package org.pathseal.rpki.objects;

import static org.pathseal.rpki.objects.Der.require;

import java.math.BigInteger;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1BitString;
import org.bouncycastle.asn1.ASN1Boolean;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Sequence;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.pathseal.rpki.objects.ResourceCertificate.Role;

/** Holds a certificate to RFC 6487 section 4 and RFC 8209 section 3.1. */
final class CertificateReader {
    private static final int DIGITAL_SIGNATURE = 0x80;
    private static final int CERTIFICATE_AND_CRL_SIGNING = 0x06;

    private CertificateReader() {}

    static ResourceCertificate read(ASN1Encodable encoded) {
        Der frame = new Der(encoded, "the certificate");
        ASN1Encodable signedPart = frame.next();
        Der body = new Der(signedPart, "the certificate");
        require(
                body.required(0, "version") instanceof ASN1Integer version && version.hasValue(2),
                "the certificate is not of version 3");
        BigInteger serial = body.number();
        require(serial.signum() > 0, "the serial number is 0");
        body.algorithm(Oids.SHA_256_WITH_RSA);
        String issuer = Signed.name(body.sequence("the issuer"));
        Der period = body.sequence("the validity");
        Validity validity = new Validity(period.time(), period.time());
        period.end();
        String subject = Signed.name(body.sequence("the subject"));
        SubjectKey key = new SubjectKey(body.next());
        Extensions extensions = new Extensions(body.required(3, "extensions, or has unique identifiers"));
        body.end();

        byte[] identifier = Der.as(
                        extensions.take(Oids.SUBJECT_KEY, false, "the subject key identifier"),
                        ASN1OctetString.class,
                        "the subject key identifier")
                .getOctets();
        require(
                HexFormat.of().formatHex(identifier).equalsIgnoreCase(key.identifier()),
                "the subject key identifier is not the key's hash");
        String issuerKey = extensions.has(Oids.AUTHORITY_KEY) ? extensions.authorityKey() : key.identifier();
        Role role = role(extensions, issuerKey.equals(key.identifier()));
        Optional<Location> crl = issuerLinks(extensions, role);
        require(
                role != Role.ROUTER || !extensions.has(Oids.SUBJECT_ACCESS),
                "a router certificate must have no subject information access");
        Map<String, Location> access = role == Role.ROUTER
                ? Map.of()
                : extensions.access(Oids.SUBJECT_ACCESS, "the subject information access");
        CertificatePolicy policy = policy(extensions);
        Resources resources = resources(extensions, policy);
        extensions.refuseOthers(true);
        ResourceCertificate certificate = new ResourceCertificate(
                role,
                serial,
                issuer,
                subject,
                validity,
                key,
                issuerKey,
                crl,
                access,
                policy,
                resources,
                new Signed(signedPart, frame));
        checkForRole(certificate);
        return certificate;
    }

    private static Role role(Extensions extensions, boolean selfIssued) {
        boolean ca = extensions.has(Oids.BASIC_CONSTRAINTS);
        if (ca) {
            require(
                    extensions
                            .open(Oids.BASIC_CONSTRAINTS, true, "the basic constraints extension")
                            .last(ASN1Boolean.class)
                            .isTrue(),
                    "basic constraints are for CAs only");
        }
        ASN1BitString usage =
                Der.as(extensions.take(Oids.KEY_USAGE, true, "the key usage"), ASN1BitString.class, "the key usage");
        require(
                usage.intValue() == (ca ? CERTIFICATE_AND_CRL_SIGNING : DIGITAL_SIGNATURE),
                "the key usage is wrong for its role");
        require(ca || !selfIssued, "it is not a CA's, and names no other key as its issuer");
        if (!extensions.has(Oids.EXTENDED_KEY_USAGE)) {
            return !ca ? Role.END_ENTITY : selfIssued ? Role.TRUST_ANCHOR : Role.CA;
        }
        require(
                !ca
                        && extensions
                                .open(Oids.EXTENDED_KEY_USAGE, false, "the extended key usage")
                                .remaining(Object::toString)
                                .contains(Oids.BGPSEC_ROUTER),
                "only a BGPsec router may have an extended key usage");
        return Role.ROUTER;
    }

    private static Optional<Location> issuerLinks(Extensions extensions, Role role) {
        if (role == Role.TRUST_ANCHOR) {
            require(
                    !extensions.has(Oids.CRL_POINTS) && !extensions.has(Oids.AUTHORITY_ACCESS),
                    "it names a CRL or an issuer's certificate, but no other key as its issuer");
            return Optional.empty();
        }
        require(
                extensions
                        .access(Oids.AUTHORITY_ACCESS, "the authority information access")
                        .containsKey(Oids.CA_ISSUERS),
                "the authority information access has no rsync URI");
        return Optional.of(extensions.crl());
    }

    private static CertificatePolicy policy(Extensions extensions) {
        String name = "the certificate policy";
        String oid = new Der(extensions.open(Oids.POLICIES, true, name).last(ASN1Sequence.class), name).oid();
        return Stream.of(CertificatePolicy.values())
                .filter(policy -> policy.oid.equals(oid))
                .findFirst()
                .orElseThrow(() -> new BadInputException(name + " " + Text.quote(oid) + " is not the RPKI's"));
    }

    private static Resources resources(Extensions extensions, CertificatePolicy policy) {
        ResourceReader reader = new ResourceReader();
        if (extensions.has(policy.addressExtension)) {
            reader.addresses(extensions.open(policy.addressExtension, true, "the IP resources extension"));
        }
        if (extensions.has(policy.asExtension)) {
            reader.asNumbers(extensions.open(policy.asExtension, true, "the AS resources extension"));
        }
        return reader.result();
    }

    private static void checkForRole(ResourceCertificate certificate) {
        Resources resources = certificate.resources();
        if (certificate.role() == Role.ROUTER) {
            require(
                    resources.inherited().isEmpty()
                            && !resources.has(Range.Kind.IPV4)
                            && !resources.has(Range.Kind.IPV6),
                    "a router certificate must list AS numbers, and nothing else");
            require(
                    certificate.key().isP256(),
                    "a router's key must be an uncompressed point on P-256 (RFC 8608 section 3.1)");
            certificate.routerKeys();
            return;
        }
        require(certificate.key().isRsa(), "its key is not an RSA key");
        if (certificate.role() == Role.END_ENTITY) {
            certificate.located(Oids.SIGNED_OBJECT);
            return;
        }
        require(
                certificate
                        .repository()
                        .child(certificate.manifest().fileName())
                        .equals(certificate.manifest()),
                "its manifest is not in its repository's directory");
        if (certificate.role() == Role.TRUST_ANCHOR) {
            require(resources.inherited().isEmpty(), "a trust anchor cannot inherit resources");
            require(
                    certificate.issuer().equals(certificate.subject())
                            && certificate.signed().isBy(certificate.key()),
                    "the trust anchor's signature on itself is wrong");
        }
    }
}
