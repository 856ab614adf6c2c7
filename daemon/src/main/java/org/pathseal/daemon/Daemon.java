package org.pathseal.daemon;

import static java.util.Objects.requireNonNull;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.pathseal.bgp.Speaker;
import org.pathseal.bgp.SpeakerSettings;
import org.pathseal.bgp.pipeline.Census;
import org.pathseal.bgp.pipeline.Impact;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.session.NeighborStatus;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.bgpsec.ecdsa.Verification;
import org.pathseal.daemon.config.Settings;
import org.pathseal.daemon.control.Commands;
import org.pathseal.daemon.control.ControlServer;
import org.pathseal.daemon.control.Monitors;
import org.pathseal.daemon.control.Reload;
import org.pathseal.daemon.control.Running;
import org.pathseal.daemon.http.HttpServer;
import org.pathseal.daemon.irr.IrrKeeper;
import org.pathseal.daemon.irr.IrrLists;
import org.pathseal.drafts.Drafts;
import org.pathseal.input.BadInputException;
import org.pathseal.input.internal.Plural;
import org.pathseal.rpki.validation.RelyingParty;
import org.pathseal.rtr.FeedStatus;
import org.pathseal.rtr.RpkiFeed;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.protocol.RtrCache;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running Pathseal. Starting and reloading either succeed whole or change nothing. */
public final class Daemon implements Running, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Daemon.class);
    private static final String RPKI_HOLD = "waiting for the first RPKI data";

    private final Path file;
    private final Clock clock;
    private final Instant started;
    private final Speaker speaker;
    private final RpkiFeed feed;
    private final RelyingParty relyingParty;
    private final Drafts drafts;
    private final Verification verification = new Verification();
    private final Bound<Path, ControlServer> control = new Bound<>(path -> new ControlServer(path, new Commands(this)));
    private final Bound<Endpoint, HttpServer> http = new Bound<>(endpoint -> new HttpServer(endpoint, this));
    private final CacheService cache = new CacheService();
    private final IrrKeeper irr = new IrrKeeper();
    private final Monitors monitors;
    private final NeighborMemory memory;
    private final ScheduledExecutorService chores =
            Executors.newScheduledThreadPool(2, new DefaultThreadFactory("chores", true));
    private final AtomicBoolean awaitingRpki = new AtomicBoolean(true);
    private final AtomicReference<List<RouterKey>> keysMissing = new AtomicReference<>(List.of());
    private final Object changing = new Object();
    private volatile Settings settings;
    private volatile Instant reloaded;
    private volatile CompletableFuture<Long> revalidation = CompletableFuture.completedFuture(0L);

    private Daemon(Path file, Settings settings, Clock clock, Consumer<Throwable> onDeath) {
        this.file = file;
        this.settings = settings;
        this.clock = clock;
        this.started = clock.instant();
        this.reloaded = started;
        this.speaker = new Speaker(settings.router(), RpkiData.NONE.validators(verification), clock, onDeath);
        this.memory = new NeighborMemory(speaker);
        this.monitors = new Monitors(speaker.pipeline(), clock, Version.number());
        this.drafts = new Drafts(speaker.pipeline(), clock);
        this.feed = new RpkiFeed(clock, verification, this::rpkiChanged, onDeath);
        this.relyingParty = new RelyingParty(clock, feed::deliver);
    }

    /**
     * Starts from a configuration file.
     *
     * @param onDeath told if a thread that routing depends on dies; the process must then end
     * @throws BadInputException if the file is wrong or a socket cannot be had, in which case nothing runs
     */
    public static Daemon start(Path file, Clock clock, Consumer<Throwable> onDeath) {
        Daemon daemon = new Daemon(file, Settings.read(file), clock, onDeath);
        try {
            daemon.begin();
            return daemon;
        } catch (RuntimeException e) {
            daemon.release();
            throw e;
        }
    }

    /**
     * Reads a configuration and every file that it names, as a start would.
     *
     * @throws BadInputException if it would not run
     */
    public static Settings check(Path file, Clock clock) {
        Settings settings = Settings.read(file);
        List<String> warnings = RpkiFeed.warnings(settings.rpki().feed(), clock.instant());
        IrrLists.NONE.load(settings).warningsSince(IrrLists.NONE).forEach(LOG::warn);
        return settings.warningOf(warnings);
    }

    private void begin() {
        Settings first = settings;
        Logging.configure(first.log());
        IrrLists lists = IrrLists.NONE.load(first);
        RpkiFeed.Prepared rpki = feed.prepare(first.rpki().feed());
        speaker.pipeline().hold(RPKI_HOLD);
        memory.restore(first);

        apply(first, rpki, lists);
        chores.scheduleWithFixedDelay(this::refreshIrrLists, 1, 1, TimeUnit.SECONDS);
        chores.schedule(this::stopWaitingForRpki, first.rpki().startupWait().toMillis(), TimeUnit.MILLISECONDS);
        chores.scheduleWithFixedDelay(() -> memory.save(settings), 0, 500, TimeUnit.MILLISECONDS);
        LOG.info(
                "Pathseal {} is running as {}; listening on {}; control socket {}",
                Version.number(),
                Asn.format(first.router().asn()),
                speaker.sessions().listening(),
                first.controlSocket());
    }

    @Override
    public Reload reload(boolean dryRun) {
        synchronized (changing) {
            Settings next = Settings.read(file);
            RpkiFeed.Prepared rpki = feed.prepare(next.rpki().feed());
            IrrLists lists = irr.lists().load(next);
            Settings previous = settings;
            Census before = speaker.inspector().census();
            List<NeighborStatus> neighbors = speaker.sessions().statuses();
            List<Validator.Change> changes = feed.preview(rpki);
            // New RPKI data and new policies take effect one after the other, so only a preview sees their net effect.
            Impact impact = dryRun || !changes.isEmpty()
                    ? speaker.pipeline().preview(lists.routing(next), changes).join()
                    : null;
            if (!dryRun) {
                Impact applied = apply(next, rpki, lists);
                impact = impact == null ? applied : impact;
            }
            Reload reload = Reload.between(
                    previous,
                    next,
                    requireNonNull(impact),
                    dryRun,
                    name -> neighbors.stream()
                            .filter(neighbor -> neighbor.settings().name().equals(name))
                            .mapToInt(neighbor -> before.of(neighbor.address()).accepted())
                            .sum(),
                    lists.warningsSince(IrrLists.NONE));
            if (!dryRun) {
                reloaded = clock.instant();
                LOG.info("reloaded {}: {}", file, reload);
            }
            return reload;
        }
    }

    private Impact apply(Settings next, RpkiFeed.Prepared rpki, IrrLists lists) {
        List<Bound<?, ?>> services = List.of(control, http, cache.socket);
        CompletableFuture<Impact> impact;
        try {
            next.stateDir().ifPresent(dir -> createDirectory(dir, "state-dir"));
            next.mrt().ifPresent(mrt -> createDirectory(mrt.directory(), "mrt.directory"));
            control.prepare(Optional.of(next.controlSocket()));
            http.prepare(next.http());
            cache.prepare(next.rpki().serve(), next.rpki().serving());
            // The data goes in once the sockets are ours, and before any new session can send a route.
            impact = configureSpeaker(next, next.speaker().routed(lists.routing(next)), () -> {
                settings = next;
                Logging.configure(next.log());
                irr.use(lists);
                monitors.apply(next);
                verification.configure(next.verification());
                drafts.configure(next.drafts());
                feed.apply(rpki);
                relyingParty.configure(next.rpki().validation());
            });
        } catch (RuntimeException e) {
            services.forEach(Bound::abandon);
            throw e;
        }

        services.forEach(Bound::commit);
        cache.commit();
        next.warnings().forEach(LOG::warn);
        warnIfKeyIsUnknown(feed.status().merged());
        revalidation.join();
        Impact result = impact.join();
        control.service().ifPresent(ControlServer::open);
        return result;
    }

    /** Where nobody named an address, a host without IPv6 or a user without port 179 can still dial out. */
    private CompletableFuture<Impact> configureSpeaker(Settings next, SpeakerSettings wanted, Runnable committed) {
        try {
            return speaker.configure(wanted, committed);
        } catch (BadInputException e) {
            if (!next.listensByDefault() || wanted.listen().isEmpty()) {
                throw e;
            }
        }
        try {
            return speaker.configure(
                    wanted.listeningOn(List.of(
                            new Endpoint(IpAddress.v4(0), wanted.listen().get(0).port()))),
                    committed);
        } catch (BadInputException e) {
            if (wanted.sessions().stream().anyMatch(entry -> entry.conduct().passive())) {
                throw e;
            }
            LOG.warn("{}; only our own connections will work", e.getMessage());
            return speaker.configure(wanted.listeningOn(List.of()), committed);
        }
    }

    private static void createDirectory(Path dir, String key) {
        try {
            Files.createDirectories(dir);
        } catch (IOException e) {
            throw BadInputException.of(dir, e).at(key);
        }
    }

    /** Only the lists change: a configuration file that was edited meanwhile waits for its reload. */
    private void refreshIrrLists() {
        try {
            synchronized (changing) {
                if (!chores.isShutdown() && irr.poll(clock.instant())) {
                    Impact impact = speaker.pipeline()
                            .configure(irr.lists().routing(settings))
                            .join();
                    LOG.info(
                            "IRR lists read again: {} newly accepted, {} newly rejected",
                            Plural.of(impact.total(true), "route"),
                            impact.total(false));
                }
            }
            settings.stateDir().ifPresent(irr::save);
        } catch (RuntimeException e) {
            Faults.report("reading the IRR lists", e);
        }
    }

    private void rpkiChanged(RpkiData data, List<Validator.Change> changes, boolean complete) {
        if (!changes.isEmpty()) {
            drafts.use(data.vrps());
            revalidation = speaker.pipeline().revalidate(changes);
        }
        if (complete && awaitingRpki.getAndSet(false)) {
            speaker.pipeline().release(RPKI_HOLD);
        }
        cache.changed(data, complete);
        warnIfKeyIsUnknown(data);
    }

    private void stopWaitingForRpki() {
        if (awaitingRpki.getAndSet(false)) {
            LOG.warn("no RPKI source has delivered within rpki.startup-wait; routes now go out without its data");
            speaker.pipeline().release(RPKI_HOLD);
        }
    }

    private void warnIfKeyIsUnknown(RpkiData data) {
        List<RouterKey> missing = awaitingRpki.get()
                ? List.of()
                : settings.ownKeys().stream()
                        .filter(key -> !data.keys().contains(key))
                        .toList();
        if (!missing.equals(keysMissing.getAndSet(missing))) {
            missing.forEach(key ->
                    LOG.warn("our router key ({}) is not in the RPKI data, so others cannot verify what we sign", key));
        }
    }

    @Override
    public boolean saveDisabled() {
        return memory.saveDisabled(settings);
    }

    @Override
    public Settings settings() {
        return settings;
    }

    @Override
    public Speaker speaker() {
        return speaker;
    }

    @Override
    public Verification verification() {
        return verification;
    }

    @Override
    public FeedStatus rpki() {
        return feed.status();
    }

    @Override
    public RelyingParty relyingParty() {
        return relyingParty;
    }

    @Override
    public Drafts drafts() {
        return drafts;
    }

    @Override
    public Optional<RtrCache> served() {
        return cache.socket.service();
    }

    @Override
    public IrrLists irr() {
        return irr.lists();
    }

    @Override
    public Monitors monitors() {
        return monitors;
    }

    @Override
    public Clock clock() {
        return clock;
    }

    @Override
    public boolean isStopping() {
        return chores.isShutdown();
    }

    @Override
    public long logLinesLeftOut() {
        return Logging.leftOut();
    }

    @Override
    public About about() {
        return new About(
                Version.number(),
                file.toAbsolutePath(),
                started,
                reloaded,
                clock.instant(),
                http.service().map(HttpServer::address));
    }

    @Override
    public void close() {
        synchronized (changing) {
            chores.shutdown();
            memory.save(settings);
            settings.stateDir().ifPresent(irr::save);
            release();
        }
    }

    private void release() {
        chores.shutdownNow();
        control.close();
        http.close();
        monitors.close();
        speaker.close();
        drafts.close();
        relyingParty.close();
        feed.close();
        cache.socket.close();
    }
}
