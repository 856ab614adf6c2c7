package org.pathseal.rpki.validation;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.input.BadInputException;
import org.pathseal.rpki.fetch.Allowance;
import org.pathseal.rpki.objects.Crl;
import org.pathseal.rpki.objects.Hashes;
import org.pathseal.rpki.objects.Range;
import org.pathseal.rpki.objects.ResourceCertificate;
import org.pathseal.rpki.objects.Resources;
import org.pathseal.rpki.objects.RpkiObject;
import org.pathseal.rpki.objects.Signed;

/**
 * A CA whose certificate has been validated.
 *
 * @param held its verified resources
 * @param expires when the first thing ends that it depends on
 * @param id the same in every run, and not to be had by a CA elsewhere in the tree that copies its key
 */
record Issuer(
        ResourceCertificate certificate,
        Resources held,
        Instant expires,
        String id,
        @Nullable Issuer parent,
        Allowance allowance) {
    private static final int MAX_DEPTH = 16;

    /** A verified range shares its numbers with the certificates. */
    private static final long HEAP_FOR_A_RANGE = 32;

    static Issuer anchor(ResourceCertificate certificate) {
        return new Issuer(
                certificate,
                certificate.resources(),
                certificate.validity().until(),
                id("", certificate),
                null,
                Allowance.ofAnchor());
    }

    private static String id(String parent, ResourceCertificate certificate) {
        return Hashes.sha256(parent + " " + certificate.key() + " " + certificate.manifest());
    }

    /** The certificate must have passed {@link #check}. */
    Issuer child(ResourceCertificate child, Instant pointExpires, int children) {
        int depth = 0;
        for (Issuer above = this; above != null; above = above.parent) {
            if (above.certificate.key().equals(child.key()) || ++depth > MAX_DEPTH) {
                throw new BadInputException(
                        depth > MAX_DEPTH
                                ? "it is more than " + MAX_DEPTH + " CAs deep"
                                : "its key is that of a CA above it");
            }
        }
        Allowance share = allowance.share(children);
        Resources verified = child.resources().within(held);
        share.charge(
                Allowance.Cost.ITEMS,
                (long) verified.ranges().size() + child.resources().ranges().size());
        share.charge(Allowance.Cost.MEMORY, HEAP_FOR_A_RANGE * verified.ranges().size());
        return new Issuer(
                child, verified, earlier(pointExpires, child.validity().until()), id(id, child), this, share);
    }

    static Instant earlier(Instant one, Instant other) {
        return one.isBefore(other) ? one : other;
    }

    static void requireTimely(RpkiObject object, Instant now) {
        Optional<String> cause = object.untimely(now);
        if (cause.isPresent()) {
            throw new BadInputException(cause.get());
        }
    }

    void requireSigned(String what, String issuer, String issuerKey, Signed signed) {
        if (!issuer.equals(certificate.subject())
                || !issuerKey.equals(certificate.key().identifier())) {
            throw new BadInputException(what + " names another issuer");
        }
        if (!signed.isBy(certificate.key())) {
            throw new BadInputException("the issuer's signature on " + what + " is wrong");
        }
    }

    /** RFC 6487 section 7.2, but for the resources. */
    void check(ResourceCertificate issued, Crl crl, Instant now) {
        requireSigned("the certificate", issued.issuer(), issued.issuerKey(), issued.signed());
        requireTimely(issued, now);
        if (crl.revoked().contains(issued.serial())) {
            throw new BadInputException("the certificate is revoked");
        }
    }

    /** Says which of these it does not hold whole, if any. */
    Optional<String> overclaim(Stream<Range> claimed) {
        List<String> excess = claimed.filter(range -> !held.contains(range))
                .limit(4)
                .map(Range::toString)
                .toList();
        return excess.isEmpty()
                ? Optional.empty()
                : Optional.of("it overclaims: its issuer does not hold all of " + String.join(", ", excess));
    }
}
