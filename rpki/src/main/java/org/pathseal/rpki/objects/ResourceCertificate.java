package org.pathseal.rpki.objects;

import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.input.Text;

/**
 * A certificate that keeps to RFC 6487, and for a router to RFC 8209.
 *
 * @param issuerKey the authority key identifier; for a trust anchor its own
 * @param access the subject's URIs, by access method
 */
public record ResourceCertificate(
        Role role,
        BigInteger serial,
        String issuer,
        String subject,
        Validity validity,
        SubjectKey key,
        String issuerKey,
        Optional<Location> crl,
        Map<String, Location> access,
        CertificatePolicy policy,
        Resources resources,
        Signed signed)
        implements RpkiObject {
    /** What its key is for. */
    public enum Role {
        TRUST_ANCHOR,
        CA,
        END_ENTITY,
        ROUTER
    }

    private static final int MAX_ROUTER_ASNS = 256;

    public static ResourceCertificate read(byte[] bytes) {
        return Der.guarded(() -> CertificateReader.read(Der.parse(bytes, "the certificate")));
    }

    /** For keeping once it has been verified: a stranger can pad those octets. It then verifies under no key. */
    public ResourceCertificate withoutSignedOctets() {
        return new ResourceCertificate(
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
                Signed.NOTHING);
    }

    /** The directory in which a CA publishes. */
    public Location repository() {
        return located(Oids.CA_REPOSITORY);
    }

    public Location manifest() {
        return located(Oids.MANIFEST_ACCESS);
    }

    public Optional<Location> notification() {
        return Optional.ofNullable(access.get(Oids.NOTIFY));
    }

    Location located(String method) {
        Location location = access.get(method);
        if (location == null) {
            throw new BadInputException("the subject information access has no rsync URI for "
                    + (method.equals(Oids.CA_REPOSITORY)
                            ? "the repository"
                            : method.equals(Oids.MANIFEST_ACCESS) ? "the manifest" : "the object"));
        }
        return location;
    }

    /** A router certificate's key, once for each of its ASes. */
    public List<RouterKey> routerKeys() {
        List<RouterKey> keys = new ArrayList<>();
        for (Range range : resources.ranges()) {
            for (long asn = range.low().longValue(); asn <= range.high().longValue(); asn++) {
                Der.require(
                        keys.size() < MAX_ROUTER_ASNS,
                        "a router certificate has more than " + MAX_ROUTER_ASNS + " AS numbers");
                keys.add(new RouterKey((int) asn, HexFormat.of().parseHex(key.identifier()), key.encoded()));
            }
        }
        return keys;
    }

    @Override
    public Optional<String> untimely(Instant now) {
        return validity.untimely("the certificate", now);
    }

    @Override
    public Json describe() {
        return Json.object()
                .put("type", role == Role.ROUTER ? "router-certificate" : "certificate")
                .put("role", Text.label(role))
                .put("subject", subject)
                .put("issuer", issuer)
                .put("serial", serial.toString(16))
                .put("ski", key.identifier())
                .put("aki", issuerKey)
                .put("not_before", validity.from())
                .put("not_after", validity.until())
                .put("policy", Text.label(policy))
                .put("resources", resources.ranges())
                .put("inherits", resources.inherited().stream().map(Text::label).toList())
                .put("crl", crl.orElse(null))
                .put("repository", access.get(Oids.CA_REPOSITORY))
                .put("manifest", access.get(Oids.MANIFEST_ACCESS))
                .put("notification", access.get(Oids.NOTIFY))
                .put("object", access.get(Oids.SIGNED_OBJECT))
                .put("pubkey", role == Role.ROUTER ? key : null);
    }
}
