package org.pathseal.rpki.validation;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.pathseal.input.internal.Plural;
import org.pathseal.rpki.fetch.Repositories;
import org.pathseal.rpki.fetch.Store;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.files.Provenance;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Validates again and again for a daemon. Its own thread is the one writer of the store and the results. */
public final class RelyingParty implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RelyingParty.class);
    private static final Duration MAX_KEPT = Duration.ofDays(1);
    private static final Duration RETRY = Duration.ofMinutes(1);
    private static final long CLOSING_MILLIS = 5000;

    private final Clock clock;
    private final Consumer<Optional<RpkiData>> listener;
    private final Semaphore wanted = new Semaphore(0);
    private final Thread thread = new Thread(this::work, "rpki-validation");
    private volatile Optional<ValidationSettings> settings = Optional.empty();
    private volatile List<AnchorResult> results = List.of();
    private volatile boolean closed;
    private @Nullable Store store;
    private Optional<Path> storeDirectory = Optional.empty();

    /** After each run the listener gets the data, or nothing if no trust anchor has any to give. */
    public RelyingParty(Clock clock, Consumer<Optional<RpkiData>> listener) {
        this.clock = clock;
        this.listener = listener;
        thread.setDaemon(true);
    }

    /** New settings end the run that is under way, and start another. The data stays until that one has finished. */
    public synchronized void configure(Optional<ValidationSettings> next) {
        if (!next.equals(settings)) {
            settings = next;
            if (thread.getState() == Thread.State.NEW) {
                thread.start();
            } else {
                thread.interrupt();
            }
        }
    }

    /** Starts a run now, or as soon as the present one has finished. */
    public void refresh() {
        wanted.release();
    }

    /** Those of the last run. */
    public List<AnchorResult> results() {
        return results;
    }

    private void work() {
        while (!closed) {
            try {
                wanted.drainPermits();
                Optional<ValidationSettings> current = settings;
                if (current.isEmpty()) {
                    results = List.of();
                    closeStore();
                    wanted.acquire();
                } else {
                    validate(current.get());
                    Duration wait = current.get().interval();
                    boolean retries = !results.stream().allMatch(AnchorResult::isValid) && wait.compareTo(RETRY) > 0;
                    wanted.tryAcquire((retries ? RETRY : wait).toMillis(), TimeUnit.MILLISECONDS);
                }
            } catch (InterruptedException e) {
                LOG.debug("validation is interrupted");
            }
        }
        closeStore();
    }

    private void validate(ValidationSettings current) throws InterruptedException {
        BiConsumer<Object, Provenance> unwanted = (key, provenance) -> {};
        try {
            if (store == null || !storeDirectory.equals(current.store()) || !store.isWritable()) {
                closeStore();
                storeDirectory = current.store();
                store = Store.openOrStandIn(storeDirectory);
            }
            if (results.isEmpty() && current.repository().isEmpty()) {
                // After a restart, the last good objects give data long before the repositories do.
                List<AnchorResult> stored =
                        Validation.run(current, Repositories.NONE, store, clock.instant(), unwanted);
                if (stored.stream().anyMatch(AnchorResult::isValid)) {
                    publish(
                            current,
                            stored.stream().filter(AnchorResult::isValid).toList());
                }
            }
            publish(current, Validation.run(current, store, clock.instant(), unwanted));
        } catch (RuntimeException e) {
            if (!(e instanceof BadInputException)) {
                Faults.report("validating the RPKI", e);
            }
            publish(
                    current,
                    current.anchors().keySet().stream()
                            .map(name -> new Findings(name, unwanted).fail(Text.cause(e), clock.instant()))
                            .toList());
        }
    }

    private synchronized void publish(ValidationSettings used, List<AnchorResult> fresh) {
        if (closed || !settings.equals(Optional.of(used))) {
            return;
        }
        List<AnchorResult> next = fresh.stream().map(this::orLastGood).toList();
        next.forEach(this::log);
        results = next;
        listener.accept(next.stream()
                .filter(result -> result.isValid() || result.data().size() > 0)
                .map(AnchorResult::data)
                .reduce(RpkiData::union));
    }

    private Optional<AnchorResult> earlier(AnchorResult result) {
        return results.stream().filter(old -> old.name().equals(result.name())).findFirst();
    }

    private AnchorResult orLastGood(AnchorResult result) {
        Instant now = clock.instant();
        return earlier(result)
                .filter(old -> result.expires().equals(Instant.EPOCH)
                        && now.isBefore(
                                Issuer.earlier(old.expires(), old.validated().plus(MAX_KEPT))))
                .map(result::keeping)
                .orElse(result);
    }

    /** Only what has changed is logged. */
    private void log(AnchorResult result) {
        Optional<AnchorResult> old = earlier(result);
        if (!result.isValid()) {
            if (old.filter(before -> before.error().equals(result.error())).isEmpty()) {
                LOG.warn(
                        "the trust anchor {} failed: {}{}",
                        result.name(),
                        result.error(),
                        result.data().size() > 0 ? "; its last good data stays in use" : "");
            }
        } else if (old.filter(before -> before.isValid()
                        && before.rejections() == result.rejections()
                        && before.warnings() == result.warnings())
                .isEmpty()) {
            LOG.atLevel(result.problems().isEmpty() ? org.slf4j.event.Level.INFO : org.slf4j.event.Level.WARN)
                    .log(
                            "the trust anchor {} gives {}, with {} and {}",
                            result.name(),
                            result.data(),
                            Plural.of(result.rejections(), "rejection"),
                            Plural.of(result.warnings(), "warning"));
        }
    }

    private void closeStore() {
        if (store != null) {
            store.close();
            store = null;
        }
    }

    @Override
    public void close() {
        closed = true;
        thread.interrupt();
        try {
            thread.join(CLOSING_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
