package org.pathseal.rpki.validation;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.pathseal.rpki.fetch.Allowance;
import org.pathseal.rpki.fetch.Source;
import org.pathseal.rpki.internal.Turn;
import org.pathseal.rpki.objects.AspaObject;
import org.pathseal.rpki.objects.CertificatePolicy;
import org.pathseal.rpki.objects.Location;
import org.pathseal.rpki.objects.Range;
import org.pathseal.rpki.objects.ResourceCertificate;
import org.pathseal.rpki.objects.Roa;

/** Validates all that lies below a trust anchor's publication point, on all cores. No core waits for a fetch. */
final class Walk {
    /** By the memory that it takes. */
    private static final int RECORDS_IN_A_KEY = 10;

    private static final int HEAP_FOR_A_RECORD = 48;
    private static final int HEAP_FOR_A_CA = 2500;
    private static final int HEAP_FOR_A_RANGE = 160;

    static final Semaphore LARGE_POINTS = Turn.places(2048);

    /** These have places of their own, because a point's objects are examined while it holds its place. */
    private static final Semaphore LARGE_OBJECTS = Turn.places(2048);

    private final Run run;
    private final Findings findings;
    private final LastGood lastGood;
    private final AtomicInteger pending = new AtomicInteger();

    private final CompletableFuture<Void> done = new CompletableFuture<>();

    Walk(Run run, Findings findings, LastGood lastGood) {
        this.run = run;
        this.findings = findings;
        this.lastGood = lastGood;
    }

    void from(PublicationPoint top) throws InterruptedException, ExecutionException {
        track(() -> CompletableFuture.runAsync(() -> examine(top), run.cores()));
        done.get();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // every outcome goes to `done`
    private void track(Supplier<CompletableFuture<Void>> task) {
        pending.incrementAndGet();
        task.get().whenComplete((unused, fault) -> {
            if (fault != null) {
                done.completeExceptionally(fault);
            } else if (pending.decrementAndGet() == 0) {
                done.complete(null);
            }
        });
    }

    private void visit(Issuer issuer, Source source) {
        if (done.isDone()) {
            return;
        }
        try (Turn turn = new Turn(LARGE_POINTS)) {
            PublicationPoint point;
            try {
                point = lastGood.choose(issuer, source, turn);
            } catch (RuntimeException e) {
                reportUnlessBadInput(issuer.certificate().manifest(), e);
                findings.rejectPoint(issuer.certificate().manifest(), Text.cause(e));
                return;
            }
            examine(point);
        }
    }

    private void examine(PublicationPoint point) {
        findings.count(point.files().size());
        List<Map.Entry<Location, ResourceCertificate>> children = new ArrayList<>(
                        point.files().entrySet())
                .parallelStream()
                        .map(file -> examine(point, point.locate(file.getKey()), file.getValue()))
                        .flatMap(Optional::stream)
                        .toList();
        for (Map.Entry<Location, ResourceCertificate> certified : children) {
            try {
                Issuer child = point.issuer().child(certified.getValue(), point.expires(), children.size());
                track(() -> run.repositories()
                        .open(child.certificate(), child.allowance(), findings::warn)
                        .thenAcceptAsync(source -> visit(child, source), run.cores()));
            } catch (BadInputException e) {
                findings.reject(certified.getKey(), Text.cause(e));
            }
        }
    }

    /** A fault of ours over a stranger's object costs that object, and not the run. */
    private static void reportUnlessBadInput(Location uri, RuntimeException e) {
        if (!(e instanceof BadInputException)) {
            Faults.report("validating " + uri, e);
        }
    }

    /** Returns the CA that the object certifies, if it does. Kinds that carry nothing for routing are passed over. */
    private Optional<Map.Entry<Location, ResourceCertificate>> examine(
            PublicationPoint point, Location uri, byte[] content) {
        try (Turn turn = new Turn(LARGE_OBJECTS)) {
            turn.takeIf(content.length > PublicationPoint.LARGE_OBJECT_OCTETS);
            if (uri.path().endsWith(".roa")) {
                Roa roa = Roa.read(content);
                findings.add(
                        roa,
                        accept(
                                point,
                                uri,
                                roa.certificate(),
                                roa.vrps().stream()
                                        .map(vrp -> Range.of(vrp.prefix()))
                                        .toList(),
                                roa.vrps().size()));
            } else if (uri.path().endsWith(".asa")) {
                AspaObject object = AspaObject.read(content);
                findings.add(
                        object.aspa(),
                        accept(
                                point,
                                uri,
                                object.certificate(),
                                object.certificate().resources().ranges(),
                                object.aspa().providers().size()));
            } else if (uri.path().endsWith(".cer")) {
                return examineCertificate(point, uri, ResourceCertificate.read(content))
                        .map(ca -> Map.entry(uri, ca));
            }
        } catch (RuntimeException e) {
            reportUnlessBadInput(uri, e);
            findings.reject(uri, Text.cause(e));
        }
        return Optional.empty();
    }

    private Optional<ResourceCertificate> examineCertificate(
            PublicationPoint point, Location uri, ResourceCertificate certificate) {
        if (certificate.role() == ResourceCertificate.Role.CA) {
            accept(point, uri, certificate, List.of(), 0);
            // All of a point's CAs are held before any gets its own allowance.
            point.issuer()
                    .allowance()
                    .charge(
                            Allowance.Cost.MEMORY,
                            HEAP_FOR_A_CA
                                    + (long) HEAP_FOR_A_RANGE
                                            * certificate.resources().ranges().size());
            return Optional.of(certificate.withoutSignedOctets());
        }
        if (certificate.role() != ResourceCertificate.Role.ROUTER) {
            throw new BadInputException("it is neither a subordinate CA's certificate nor a router's");
        }
        List<RouterKey> keys = certificate.routerKeys();
        Instant expires =
                accept(point, uri, certificate, certificate.resources().ranges(), RECORDS_IN_A_KEY * keys.size());
        keys.forEach(key -> findings.add(key, expires));
        return Optional.empty();
    }

    /**
     * Checks a certificate against its issuer (RFC 8360 section 4.2.4.4), and returns when it stops being valid.
     *
     * @param needed what its object speaks for, which the issuer must hold under either policy
     */
    private Instant accept(
            PublicationPoint point,
            Location uri,
            ResourceCertificate certificate,
            List<Range> needed,
            int recordCount) {
        Issuer issuer = point.issuer();
        issuer.check(certificate, point.crl(), run.now());
        Optional<String> overclaim = issuer.overclaim(certificate.resources().ranges().stream());
        if (overclaim.isPresent()) {
            if ((!run.reconsidered() && certificate.policy() == CertificatePolicy.STRICT)
                    || issuer.overclaim(needed.stream()).isPresent()) {
                throw new BadInputException(overclaim.get());
            }
            findings.warn(uri, overclaim.get() + "; it keeps the rest");
        }
        issuer.allowance().charge(Allowance.Cost.ITEMS, recordCount);
        issuer.allowance().charge(Allowance.Cost.MEMORY, (long) HEAP_FOR_A_RECORD * recordCount);
        return Issuer.earlier(point.expires(), certificate.validity().until());
    }
}
