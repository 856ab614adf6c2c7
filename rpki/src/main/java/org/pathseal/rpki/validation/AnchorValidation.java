package org.pathseal.rpki.validation;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RejectedExecutionException;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Text;
import org.pathseal.rpki.fetch.Repositories;
import org.pathseal.rpki.fetch.Source;
import org.pathseal.rpki.fetch.Store;
import org.pathseal.rpki.internal.Turn;
import org.pathseal.rpki.objects.Location;
import org.pathseal.rpki.objects.ResourceCertificate;
import org.pathseal.rpki.objects.RpkiObject;
import org.pathseal.rpki.objects.SubjectKey;
import org.pathseal.rpki.objects.Tak;
import org.pathseal.rpki.objects.Tal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One trust anchor in one run: finds its certificate, follows its key roll, and walks its tree. It blocks. */
final class AnchorValidation implements Callable<AnchorResult> {
    private static final Logger LOG = LoggerFactory.getLogger(AnchorValidation.class);

    private final String name;
    private final Tal configured;
    private final Run run;
    private final Findings findings;
    private final LastGood lastGood;

    AnchorValidation(String name, Tal configured, Run run) {
        this.name = name;
        this.configured = configured;
        this.run = run;
        this.findings = new Findings(name, run.provenance());
        this.lastGood = new LastGood(run.store(), findings, run.now());
    }

    @Override
    public AnchorResult call() throws InterruptedException {
        try {
            KeyRoll roll = savedRoll();
            PublicationPoint top = top(roll.current().orElse(configured));
            if (!run.repositories().equals(Repositories.NONE)) {
                KeyRoll next = roll.after(successor(top), run.now());
                if (!next.current().equals(roll.current())) {
                    top = top(next.current().orElseThrow());
                    LOG.warn(
                            "the trust anchor {} has rolled to the key {}; replace its TAL",
                            name,
                            next.current().orElseThrow().key().identifier());
                }
                save(roll, next);
                roll = next;
            }
            new Walk(run, findings, lastGood).from(top);
            if (top.issuer().allowance().isExceeded()) {
                throw new BadInputException("it is larger than the limits for a trust anchor");
            }
            return findings.finish(run.now(), top.expires(), roll.rollsAt());
        } catch (ExecutionException | RuntimeException e) {
            Throwable cause = e instanceof ExecutionException && e.getCause() != null ? e.getCause() : e;
            if (!(cause instanceof BadInputException) && !(cause instanceof RejectedExecutionException)) {
                Faults.report("validating the trust anchor " + name, cause);
            }
            return findings.fail(Text.cause(cause), run.now());
        }
    }

    private Optional<Path> entry(Store.Shelf shelf, Tal tal) {
        return Optional.ofNullable(run.store())
                .map(store -> store.entry(shelf, tal.key().toString()));
    }

    private KeyRoll savedRoll() {
        try {
            return entry(Store.Shelf.ROLLS, configured).map(KeyRoll::read).orElse(KeyRoll.NONE);
        } catch (BadInputException e) {
            findings.warn(
                    configured.uris().get(0),
                    "the record of its key roll is damaged, so the TAL's key is used: " + e.getMessage());
            return KeyRoll.NONE;
        }
    }

    private void save(KeyRoll before, KeyRoll after) {
        Optional<Path> file = entry(Store.Shelf.ROLLS, configured);
        try {
            if (file.isPresent() && !after.equals(before)) {
                after.write(file.get());
            }
        } catch (IOException e) {
            findings.warn(configured.uris().get(0), "its key roll cannot be recorded: " + Text.cause(e));
        }
    }

    private PublicationPoint top(Tal tal) throws InterruptedException, ExecutionException {
        Issuer anchor = Issuer.anchor(certificate(tal));
        Source source = run.repositories()
                .open(anchor.certificate(), anchor.allowance(), findings::warn)
                .get();
        try (Turn turn = new Turn(Walk.LARGE_POINTS)) {
            return lastGood.choose(anchor, source, turn);
        } catch (BadInputException e) {
            throw e.at(anchor.certificate().manifest().toString());
        }
    }

    /** RFC 8630 section 3. HTTPS is tried first, as its section 4 advises, and the last good copy last. */
    private ResourceCertificate certificate(Tal tal) {
        Optional<Path> kept = entry(Store.Shelf.ANCHORS, tal);
        Store store = run.store();
        List<String> failures = new ArrayList<>();
        for (Location uri : tal.uris().stream()
                .sorted(Comparator.comparing(Location::isRsync))
                .toList()) {
            try {
                byte[] encoded = run.repositories().anchors().read(uri);
                ResourceCertificate certificate = checked(encoded, tal);
                if (store != null) {
                    keep(store, kept.orElseThrow(), encoded, uri);
                }
                return certificate;
            } catch (BadInputException e) {
                failures.add(uri + ": " + e.getMessage());
            }
        }
        String cause = String.join("; ", failures);
        try {
            ResourceCertificate copy = checked(
                    kept.map(file -> InputFiles.readBytes(file, RpkiObject.MAX_OCTETS))
                            .orElse(Bytes.EMPTY),
                    tal);
            findings.warn(tal.uris().get(0), "its last good copy is used: " + cause);
            return copy;
        } catch (BadInputException noCopy) {
            throw new BadInputException(cause);
        }
    }

    private void keep(Store store, Path file, byte[] certificate, Location uri) {
        try {
            store.replace(file, out -> out.write(certificate));
        } catch (IOException e) {
            findings.warn(uri, "no copy can be kept: " + Text.cause(e));
        }
    }

    private ResourceCertificate checked(byte[] encoded, Tal tal) {
        ResourceCertificate certificate = ResourceCertificate.read(encoded);
        if (certificate.role() != ResourceCertificate.Role.TRUST_ANCHOR
                || !certificate.key().equals(tal.key())) {
            throw new BadInputException("it is not a self-signed certificate of the TAL's key");
        }
        Issuer.requireTimely(certificate, run.now());
        return certificate;
    }

    /** The successor that the anchor names, if it validates and names the anchor as its predecessor. */
    private Optional<Tal> successor(PublicationPoint top) throws InterruptedException, ExecutionException {
        SubjectKey own = top.issuer().certificate().key();
        Optional<Tal> named =
                tak(top).flatMap(Tak::successor).filter(next -> !next.key().equals(own));
        try {
            if (named.isPresent()
                    && tak(top(named.get()))
                            .flatMap(Tak::predecessor)
                            .filter(old -> old.key().equals(own))
                            .isEmpty()) {
                throw new BadInputException("it does not name this key as its predecessor");
            }
            return named;
        } catch (BadInputException e) {
            findings.warn(named.orElseThrow().uris().get(0), "the successor key is not accepted: " + e.getMessage());
            return Optional.empty();
        }
    }

    private Optional<Tak> tak(PublicationPoint top) {
        List<Map.Entry<String, byte[]>> files = top.files().entrySet().stream()
                .filter(file -> file.getKey().endsWith(".tak"))
                .toList();
        if (files.isEmpty()) {
            return Optional.empty();
        }
        try {
            Tak tak = Tak.read(files.get(0).getValue());
            top.issuer().check(tak.certificate(), top.crl(), run.now());
            if (files.size() > 1
                    || !tak.current().key().equals(top.issuer().certificate().key())) {
                throw new BadInputException("a trust anchor may have one TAK, with its own key as the current one");
            }
            return Optional.of(tak);
        } catch (BadInputException e) {
            findings.reject(top.locate(files.get(0).getKey()), Text.cause(e));
            return Optional.empty();
        }
    }
}
