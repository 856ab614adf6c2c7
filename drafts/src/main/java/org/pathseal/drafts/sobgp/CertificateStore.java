package org.pathseal.drafts.sobgp;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Relation;
import org.pathseal.input.HeapShare;

/**
 * The certificates that we hold, and which of them are validated. An entity certificate is validated by being an anchor, or
 * by the signature of a validated entity. Only the protocol's worker uses it.
 */
final class CertificateStore {
    /** What became of a certificate that was offered. */
    enum Outcome {
        VALIDATED,
        UNVALIDATED,
        DUPLICATE,
        SUPERSEDED,
        NO_ROOM
    }

    /** A certificate and how we came by it. Our own have no source. */
    static final class Entry {
        final Certificate certificate;
        final Optional<Peer> source;
        final List<Integer> clusters;
        boolean vouchedFor;

        /** The session that brought it has ended, so its source may no longer hold it. */
        boolean orphaned;

        /** Its place among the validated, or 0. */
        long position;

        Entry(Certificate certificate, Optional<Peer> source, List<Integer> clusters, boolean vouchedFor) {
            this.certificate = certificate;
            this.source = source;
            this.clusters = clusters;
            this.vouchedFor = vouchedFor;
        }

        boolean isFrom(Peer peer) {
            return !orphaned
                    && source.filter(from -> from.address().equals(peer.address()))
                            .isPresent();
        }

        /** Decoded, a certificate takes up to eight times its octets. Our own are not counted. */
        long heap() {
            return source.isEmpty() ? 0 : 2048 + 8L * certificate.encoded.length;
        }

        boolean isInternal() {
            return source.filter(from -> from.relation() == Relation.INTERNAL).isPresent();
        }
    }

    private static final int MAX_UNVALIDATED = 5000;
    private static final int MAX_UNVALIDATED_FROM_ONE = 1000;
    private static final int MAX_ENTITIES_OF_AN_AS = 16;
    private static final long VALIDATED_HEAP = HeapShare.part(16);
    private static final long UNVALIDATED_HEAP = HeapShare.part(32);
    private static final long UNVALIDATED_HEAP_OF_ONE = UNVALIDATED_HEAP / 5;

    private final Map<Certificate, Entry> entries = new LinkedHashMap<>();
    private final NavigableMap<Long, Entry> validated = new TreeMap<>();
    private final Map<IpAddress, Set<Entry>> unvalidated = new HashMap<>();
    private final Map<Integer, List<EntityCertificate>> entities = new HashMap<>();
    private final Map<String, Entry> policies = new HashMap<>();
    private int capacity = Integer.MAX_VALUE;
    private long positions;
    private long validatedHeap;

    Collection<Entry> all() {
        return entries.values();
    }

    Optional<Entry> after(long position) {
        return Optional.ofNullable(validated.higherEntry(position)).map(Map.Entry::getValue);
    }

    /** Those that wait for a signer have their own bound, so that they can never push out the validated. */
    Outcome add(Entry offered, Instant now) {
        Entry known = entries.get(offered.certificate);
        if (known != null && known.position > 0 && known.isInternal() && !known.vouchedFor && !offered.isInternal()) {
            // From this source it must also go to the internal neighbours that it was not reflected to.
            remove(known);
            offered.position = ++positions;
            enter(offered);
            return Outcome.DUPLICATE;
        }
        if (known != null && (known.position > 0 || !offered.vouchedFor)) {
            return Outcome.DUPLICATE;
        }
        if (known != null) {
            remove(known);
        }
        Outcome outcome = admit(offered, now);
        if (outcome == Outcome.VALIDATED && offered.certificate instanceof EntityCertificate entity) {
            validateBelow(entity, now);
        }
        return outcome;
    }

    private Outcome admit(Entry entry, Instant now) {
        Certificate certificate = entry.certificate;
        Entry older = certificate instanceof PolicyCertificate policy ? policies.get(policy.subject()) : null;
        if (older != null && older.certificate.serial() >= certificate.serial()) {
            return Outcome.SUPERSEDED;
        }
        if (!verifies(entry, now)) {
            return keepUnvalidated(entry);
        }
        if ((older == null && validated.size() >= capacity)
                || validatedHeap + entry.heap() - (older == null ? 0 : older.heap()) > VALIDATED_HEAP
                || (certificate instanceof EntityCertificate
                        && entities.getOrDefault(certificate.asn(), List.of()).size() == MAX_ENTITIES_OF_AN_AS)) {
            return Outcome.NO_ROOM;
        }
        if (older != null) {
            remove(older);
        }
        entry.position = entry.position > 0 ? entry.position : ++positions;
        enter(entry);
        if (certificate instanceof EntityCertificate entity) {
            entities.computeIfAbsent(entity.asn(), asn -> new ArrayList<>()).add(entity);
        }
        return Outcome.VALIDATED;
    }

    private void enter(Entry entry) {
        entries.put(entry.certificate, entry);
        validated.put(entry.position, entry);
        validatedHeap += entry.heap();
        if (entry.certificate instanceof PolicyCertificate policy) {
            policies.put(policy.subject(), entry);
        }
    }

    /** What it sent that is not validated goes. It will send that again if it returns. */
    void sessionEnded(Peer peer) {
        Optional.ofNullable(unvalidated.remove(peer.address())).ifPresent(ofSource -> ofSource.forEach(this::remove));
        entries.values().forEach(entry -> entry.orphaned |= entry.isFrom(peer));
    }

    private static IpAddress addressOf(Entry entry) {
        return entry.source.map(Peer::address).orElse(Peer.LOCAL_ADDRESS);
    }

    private Outcome keepUnvalidated(Entry entry) {
        Set<Entry> ofSource = unvalidated.computeIfAbsent(addressOf(entry), address -> new LinkedHashSet<>());
        while (!ofSource.isEmpty()
                && (ofSource.size() == MAX_UNVALIDATED_FROM_ONE
                        || heapOf(ofSource) + entry.heap() > UNVALIDATED_HEAP_OF_ONE)) {
            remove(ofSource.iterator().next());
        }
        if (entries.size() - validated.size() >= MAX_UNVALIDATED
                || unvalidated.values().stream()
                                        .mapToLong(CertificateStore::heapOf)
                                        .sum()
                                + entry.heap()
                        > UNVALIDATED_HEAP) {
            return Outcome.NO_ROOM;
        }
        entries.put(entry.certificate, entry);
        ofSource.add(entry);
        return Outcome.UNVALIDATED;
    }

    private static long heapOf(Set<Entry> some) {
        return some.stream().mapToLong(Entry::heap).sum();
    }

    private void remove(Entry entry) {
        entries.remove(entry.certificate);
        if (validated.remove(entry.position) != null) {
            validatedHeap -= entry.heap();
        }
        Optional.ofNullable(unvalidated.get(addressOf(entry))).ifPresent(ofSource -> ofSource.remove(entry));
    }

    private boolean verifies(Entry entry, Instant now) {
        if (entry.certificate instanceof EntityCertificate entity && !entity.isCurrent(now)) {
            return false;
        }
        return entry.vouchedFor
                || entry.certificate.proofs().stream()
                        .allMatch(proof -> entities.getOrDefault(proof.signer(), List.of()).stream()
                                .filter(signer -> proof.references().isEmpty()
                                        || proof.references().contains(signer.reference()))
                                .anyMatch(signer -> signer.isCurrent(now)
                                        && proof.verifies().test(signer.key())));
    }

    private void validateBelow(EntityCertificate first, Instant now) {
        Deque<EntityCertificate> fresh = new ArrayDeque<>(List.of(first));
        while (!fresh.isEmpty()) {
            int asn = fresh.remove().asn();
            for (Entry entry : unvalidated.values().stream()
                    .flatMap(Set::stream)
                    .filter(waiting -> waiting.certificate.proofs().stream().anyMatch(proof -> proof.signer() == asn))
                    .toList()) {
                remove(entry);
                if (admit(entry, now) == Outcome.VALIDATED && entry.certificate instanceof EntityCertificate entity) {
                    fresh.add(entity);
                }
            }
        }
    }

    /** True if an entity certificate has come into force, or gone out of it. */
    boolean changedBetween(Instant then, Instant now) {
        return entries.keySet().stream()
                .anyMatch(certificate -> certificate instanceof EntityCertificate entity
                        && entity.isCurrent(then) != entity.isCurrent(now));
    }

    /** Validates all anew. What stays validated keeps its place, and so is not sent again. */
    void rebuild(int newCapacity, List<Entry> added, Predicate<Entry> kept, Instant now) {
        Map<Certificate, Long> places = new HashMap<>();
        validated.forEach((position, entry) -> places.put(entry.certificate, position));
        List<Entry> old = entries.values().stream()
                .sorted(Comparator.comparingLong(entry -> entry.position == 0 ? Long.MAX_VALUE : entry.position))
                .filter(kept)
                .toList();
        Stream.of(entries, validated, unvalidated, entities, policies).forEach(Map::clear);
        validatedHeap = 0;
        capacity = newCapacity;
        for (Entry entry : Stream.concat(added.stream(), old.stream()).toList()) {
            entry.position = places.getOrDefault(entry.certificate, 0L);
            add(entry, now);
            if (!validated.containsKey(entry.position)) {
                entry.position = 0;
            }
        }
    }
}
