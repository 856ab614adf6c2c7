package org.pathseal.rpki.validation;

import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.pathseal.input.BadInputException;
import org.pathseal.input.HeapShare;
import org.pathseal.rpki.fetch.Allowance;
import org.pathseal.rpki.fetch.Source;
import org.pathseal.rpki.internal.Turn;
import org.pathseal.rpki.objects.Crl;
import org.pathseal.rpki.objects.Hashes;
import org.pathseal.rpki.objects.Location;
import org.pathseal.rpki.objects.Manifest;
import org.pathseal.rpki.objects.ResourceCertificate;

/**
 * A CA's current manifest, its CRL, and every file that the manifest lists (RFC 9286 section 6).
 *
 * @param files by name, the manifest's own among them
 */
record PublicationPoint(Issuer issuer, Manifest manifest, String manifestHash, Crl crl, Map<String, byte[]> files) {
    static final int MAX_OCTETS = 256 << 20;

    /** An object past this size can take tens of MiB to decode. */
    static final int LARGE_OBJECT_OCTETS = 128 << 10;

    static final int LARGE_POINT_OCTETS = 2 << 20;

    /** A point is held whole, and at times beside its last good copy. */
    static final long MAX_HEAP = HeapShare.part(6);

    /**
     * Takes all of it or nothing.
     *
     * @throws BadInputException if the fetch must count as failed
     */
    static PublicationPoint read(Issuer issuer, Source source, Instant now, Turn turn) {
        ResourceCertificate ca = issuer.certificate();
        byte[] encoded = source.read(ca.manifest());
        issuer.allowance().charge(Allowance.Cost.OCTETS, encoded.length);
        turn.takeIf(encoded.length > LARGE_OBJECT_OCTETS);
        Manifest manifest = Manifest.read(encoded);
        ResourceCertificate signer = manifest.certificate();
        issuer.requireSigned("the manifest's certificate", signer.issuer(), signer.issuerKey(), signer.signed());
        Issuer.requireTimely(manifest, now);
        issuer.allowance().charge(Allowance.Cost.ITEMS, 1L + manifest.files().size());
        Map<String, byte[]> files = new LinkedHashMap<>(Map.of(ca.manifest().fileName(), encoded));
        long octets = 0;
        for (Map.Entry<String, String> listed : manifest.files().entrySet()) {
            byte[] content = source.read(ca.repository().child(listed.getKey()));
            issuer.allowance().charge(Allowance.Cost.OCTETS, content.length);
            if (!Hashes.sha256(content).equals(listed.getValue())) {
                throw new BadInputException(listed.getKey() + " does not match its hash on the manifest");
            }
            octets += content.length;
            if (octets > MAX_OCTETS) {
                throw new BadInputException("its files are larger than " + (MAX_OCTETS >> 20) + " MiB together");
            }
            if (octets > MAX_HEAP) {
                throw new BadInputException("its files together are " + HeapShare.refusal());
            }
            turn.takeIf(content.length > LARGE_OBJECT_OCTETS || octets > LARGE_POINT_OCTETS);
            files.put(listed.getKey(), content);
        }
        byte[] listedCrl = files.get(signer.crl().orElseThrow().fileName());
        if (listedCrl == null) {
            throw new BadInputException("the manifest does not list its CRL");
        }
        Crl crl = Crl.read(listedCrl);
        issuer.requireSigned("the CRL", crl.issuer(), crl.issuerKey(), crl.signed());
        Issuer.requireTimely(crl, now);
        if (crl.revoked().contains(signer.serial())) {
            throw new BadInputException("the manifest's certificate is revoked");
        }
        return new PublicationPoint(issuer, manifest, Hashes.sha256(encoded), crl, files);
    }

    Instant expires() {
        return Collections.min(List.of(
                issuer.expires(),
                manifest.validity().until(),
                manifest.certificate().validity().until(),
                crl.validity().until()));
    }

    Location locate(String name) {
        return issuer.certificate().repository().child(name);
    }
}
