package org.pathseal.drafts.sobgp;

import java.util.List;
import java.util.Set;
import org.pathseal.bgp.values.Prefix;

/**
 * How soBGP runs.
 *
 * @param trusted the neighbour entries whose certificates count as validated
 * @param reflectorClients neighbour entries
 * @param refusedAsns certificates about these are not taken from neighbours
 * @param refusedPrefixes nor those for address space in these
 */
public record SobgpSettings(
        List<EntityCertificate> anchors,
        List<Certificate> certificates,
        boolean securityFirst,
        Set<String> trusted,
        Set<String> reflectorClients,
        Set<Integer> refusedAsns,
        List<Prefix> refusedPrefixes,
        int maxCertificates,
        int firstCertificateType,
        int routerId) {
    /** Section 5.3. */
    boolean refuses(Certificate certificate) {
        return refusedAsns.contains(certificate.asn())
                || certificate.prefixes().stream()
                        .anyMatch(prefix -> refusedPrefixes.stream().anyMatch(refused -> refused.covers(prefix)));
    }
}
