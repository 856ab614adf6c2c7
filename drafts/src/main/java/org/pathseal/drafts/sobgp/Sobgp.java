package org.pathseal.drafts.sobgp;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.pathseal.bgp.pipeline.ExtensionAccess;
import org.pathseal.bgp.pipeline.ExtensionHandler;
import org.pathseal.bgp.pipeline.Pipeline;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Relation;
import org.pathseal.drafts.common.Malformed;
import org.pathseal.drafts.common.Worker;
import org.pathseal.drafts.sobgp.CertificateStore.Entry;
import org.pathseal.input.Json;
import org.pathseal.input.Text;

/** Exchanges soBGP certificates. Its own thread is the one writer of the store, and verifies the signatures. */
public final class Sobgp implements ExtensionHandler, AutoCloseable {
    public static final String NAME = "sobgp";

    private static final Duration TICK = Duration.ofMillis(100);
    private static final Duration EXPIRY_CHECK = Duration.ofSeconds(10);

    private final ExtensionAccess access;
    private final Clock clock;
    private final Worker worker = new Worker(NAME);
    private final Malformed malformed = new Malformed(NAME);
    private final CertificateStore store = new CertificateStore();
    private final Map<Session, Link> links = new HashMap<>();
    private final Map<String, Long> counts = new TreeMap<>();
    private SobgpSettings settings;
    private Instant checked;

    public Sobgp(Pipeline pipeline, SobgpSettings settings, Clock clock) {
        this.access = new ExtensionAccess(pipeline);
        this.settings = settings;
        this.clock = clock;
        this.checked = clock.instant();
        worker.execute(() -> rebuild(settings));
        worker.every(TICK, () -> links.values().forEach(link -> link.pump(store, this.settings)));
        worker.every(EXPIRY_CHECK, this::checkExpiry);
    }

    public void configure(SobgpSettings next) {
        worker.execute(() -> {
            if (!next.equals(settings)) {
                rebuild(next);
            }
        });
    }

    private void checkExpiry() {
        if (store.changedBetween(checked, clock.instant())) {
            rebuild(settings);
        }
    }

    private void rebuild(SobgpSettings next) {
        Set<Certificate> configured = new HashSet<>(settings.certificates());
        configured.addAll(settings.anchors());
        settings = next;
        checked = clock.instant();
        store.all()
                .forEach(entry -> entry.vouchedFor &= entry.source
                        .filter(from -> next.trusted().contains(from.entry()))
                        .isPresent());
        store.rebuild(
                next.maxCertificates(),
                Stream.concat(
                                next.anchors().stream().map(anchor -> own(anchor, true)),
                                next.certificates().stream().map(certificate -> own(certificate, false)))
                        .toList(),
                entry -> entry.source.isPresent()
                        ? !next.refuses(entry.certificate)
                        : !configured.contains(entry.certificate),
                checked);
    }

    private static Entry own(Certificate certificate, boolean anchor) {
        return new Entry(certificate, Optional.empty(), List.of(), anchor);
    }

    /** Adds a certificate until the daemon ends, and says what became of it. */
    public String load(Certificate certificate) {
        return worker.call(() -> Text.label(store.add(own(certificate, false), clock.instant())));
    }

    /** Returns false if the neighbour has not agreed on soBGP. */
    public boolean request(IpAddress neighbor, Request request) {
        return worker.call(() -> {
            List<Link> found = links.values().stream()
                    .filter(link -> link.session.peer().address().equals(neighbor))
                    .toList();
            found.forEach(link -> link.send(SecurityMessage.request(request)));
            return !found.isEmpty();
        });
    }

    public List<Json> certificates() {
        return worker.call(() -> store.all().stream()
                .map(entry -> entry.certificate
                        .describe()
                        .put(
                                "state",
                                entry.position == 0
                                        ? "unvalidated"
                                        : !entry.vouchedFor
                                                ? "validated"
                                                : entry.source.isEmpty() ? "anchor" : "trusted")
                        .put("from", entry.source.map(Peer::name).orElse(Peer.LOCAL_NAME)))
                .toList());
    }

    /** What became of all that neighbours have sent. */
    public Json counts() {
        return worker.call(() -> {
            Json json = Json.object();
            counts.forEach(json::put);
            return json;
        });
    }

    public long malformed() {
        return malformed.count();
    }

    @Override
    public String extension() {
        return NAME;
    }

    @Override
    public boolean holdsRoutes() {
        return true;
    }

    @Override
    public void up(Session session) {
        session.negotiated().extensions().stream()
                .filter(agreed -> agreed.name().equals(NAME))
                .forEach(agreed -> worker.execute(
                        () -> links.put(session, new Link(session, agreed.messageType(), settings, access))));
    }

    @Override
    public void down(Session session) {
        worker.execute(() -> {
            if (links.remove(session) != null) {
                store.sessionEnded(session.peer());
            }
        });
    }

    @Override
    public void message(Session session, byte[] message) {
        malformed.guard(
                worker,
                session,
                () -> Optional.ofNullable(links.get(session)).ifPresent(link -> receive(link, message)));
    }

    private void receive(Link link, byte[] bytes) {
        SecurityMessage message = SecurityMessage.decode(
                bytes,
                settings.firstCertificateType(),
                link.session.negotiated().inbound().maxLength());
        link.options(message.options());
        if (message.clusters().contains(settings.routerId())) {
            count("looped");
            return;
        }
        Peer from = link.session.peer();
        for (Certificate certificate : message.certificates()) {
            Entry entry = new Entry(
                    certificate,
                    Optional.of(from),
                    from.relation() == Relation.INTERNAL ? message.clusters() : List.of(),
                    link.isTrusted(settings));
            count(settings.refuses(certificate) ? "filtered" : Text.label(store.add(entry, clock.instant())));
        }
        message.requests().forEach(request -> count(link.request(request) ? "requests" : "dropped-requests"));
    }

    private void count(String what) {
        counts.merge(what.replace('-', '_'), 1L, Long::sum);
    }

    @Override
    public void close() {
        worker.close();
    }
}
