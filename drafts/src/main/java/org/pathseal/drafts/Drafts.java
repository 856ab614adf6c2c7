package org.pathseal.drafts;

import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.pathseal.bgp.pipeline.ExtensionHandler;
import org.pathseal.bgp.pipeline.Pipeline;
import org.pathseal.bgp.values.Router;
import org.pathseal.drafts.diagnostics.Diagnostics;
import org.pathseal.drafts.dns.DnsValidator;
import org.pathseal.drafts.signal.OvSignalling;
import org.pathseal.drafts.sobgp.Sobgp;
import org.pathseal.rov.VrpTable;

/** Runs the protocols that are turned on. One that is off has no thread, and nothing in the pipeline. */
public final class Drafts implements AutoCloseable {
    private final Pipeline pipeline;
    private final Clock clock;
    private volatile VrpTable vrps = VrpTable.EMPTY;
    private volatile Router router = Router.of(0, 0);
    private volatile Diagnostics.Settings diagnosticSettings = new Diagnostics.Settings(0, Duration.ZERO);
    private volatile Optional<DnsValidator> dns = Optional.empty();
    private volatile Optional<OvSignalling> signalling = Optional.empty();
    private volatile Optional<Diagnostics> diagnostics = Optional.empty();
    private volatile Optional<Sobgp> sobgp = Optional.empty();

    public Drafts(Pipeline pipeline, Clock clock) {
        this.pipeline = pipeline;
        this.clock = clock;
    }

    /** Call it before the sessions of the new settings start. One thread at a time may. */
    @SuppressWarnings("FutureReturnValueIgnored") // the ring keeps the order, and nothing waits for the verdicts
    public void configure(DraftSettings next) {
        router = next.router();
        next.diagnostics().ifPresent(settings -> diagnosticSettings = settings);
        if (next.dns().isPresent() && dns.isEmpty()) {
            dns = next.dns().map(settings -> new DnsValidator(pipeline, settings, clock));
            dns.orElseThrow().start();
        } else if (next.dns().isPresent()) {
            dns.orElseThrow().configure(next.dns().get());
        } else {
            dns.ifPresent(DnsValidator::stop);
            dns = Optional.empty();
        }
        if (next.ovSignal() && signalling.isEmpty()) {
            signalling = attach(new OvSignalling(pipeline, () -> vrps, () -> router));
            signalling.orElseThrow().verdicts().start();
        } else if (!next.ovSignal()) {
            signalling = detach(signalling, old -> old.verdicts().stop());
        }
        diagnostics = next.diagnostics().isEmpty()
                ? detach(diagnostics, Diagnostics::close)
                : diagnostics.or(() -> attach(new Diagnostics(pipeline, () -> vrps, () -> diagnosticSettings, clock)));
        sobgp = next.sobgp().isEmpty()
                ? detach(sobgp, Sobgp::close)
                : sobgp.or(() -> attach(new Sobgp(pipeline, next.sobgp().get(), clock)));
        sobgp.ifPresent(running -> running.configure(next.sobgp().orElseThrow()));
    }

    private <T extends ExtensionHandler> Optional<T> attach(T handler) {
        pipeline.watch(handler).join();
        return Optional.of(handler);
    }

    private <T extends ExtensionHandler> Optional<T> detach(Optional<T> handler, Consumer<T> stop) {
        handler.ifPresent(pipeline::unwatch);
        handler.ifPresent(stop);
        return Optional.empty();
    }

    /** Call it before the pipeline gets the same VRPs. */
    public void use(VrpTable table) {
        vrps = table;
        signalling.ifPresent(OvSignalling::vrpsChanged);
    }

    public Optional<DnsValidator> dns() {
        return dns;
    }

    public Optional<OvSignalling> signalling() {
        return signalling;
    }

    public Optional<Diagnostics> diagnostics() {
        return diagnostics;
    }

    public Optional<Sobgp> sobgp() {
        return sobgp;
    }

    /** By the name of each protocol that is on and has messages. */
    public Map<String, Long> malformed() {
        Map<String, Long> counts = new TreeMap<>();
        signalling.ifPresent(running -> counts.put(OvSignalling.NAME, running.malformed()));
        diagnostics.ifPresent(running -> counts.put(Diagnostics.NAME, running.malformed()));
        sobgp.ifPresent(running -> counts.put(Sobgp.NAME, running.malformed()));
        return counts;
    }

    @Override
    public void close() {
        configure(new DraftSettings(router, Optional.empty(), false, Optional.empty(), Optional.empty()));
    }
}
