package org.pathseal.rtr;

import static java.util.Objects.requireNonNull;

import io.netty.channel.EventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Clock;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.session.Sockets;
import org.pathseal.bgpsec.ecdsa.Verifier;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.files.SavedSet;
import org.pathseal.rtr.protocol.CacheStatus;
import org.pathseal.rtr.protocol.Timers;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Merges what caches, files and our own validation give, and reports each change. Its own thread is the one writer. */
public final class RpkiFeed implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RpkiFeed.class);
    private static final long POLL_MILLIS = 1000;
    private static final int CLOSING_SECONDS = 2;

    /** Called on the feed's thread. */
    public interface Listener {
        /** The changes may be none, if it is only {@code complete} that changed: whether a cache or validation has delivered. */
        void changed(RpkiData data, List<Validator.Change> changes, boolean complete);
    }

    /** Settings whose files have been read, so that applying them cannot fail. */
    public static final class Prepared {
        private final FeedSettings settings;
        private final FileSources files;

        private Prepared(FeedSettings settings, FileSources files) {
            this.settings = settings;
            this.files = files;
        }
    }

    private final ScheduledThreadPoolExecutor thread = new ScheduledThreadPoolExecutor(
            1, new DefaultThreadFactory("rpki", true), new ThreadPoolExecutor.DiscardPolicy());
    private final ExecutorService blocking =
            Executors.newCachedThreadPool(new DefaultThreadFactory("rtr-connect", true));
    private final EventLoopGroup loop = Sockets.newLoops("rtr", 1);
    private final Clock clock;
    private final Verifier verifier;
    private final Listener listener;
    private final Consumer<Throwable> onDeath;
    private final Merger merger = new Merger();
    private final Archive archive = new Archive();
    private final ValidatedSource validated = new ValidatedSource();
    private @Nullable FeedSettings applied;
    private List<CacheSource> caches = List.of();
    private Set<String> warnedOf = Set.of();
    private boolean complete;
    private volatile FileSources files = FileSources.NONE;
    private volatile FeedStatus status = new FeedStatus(RpkiData.NONE, List.of(), List.of(), List.of());

    /** If the feed's thread fails, the data would silently stop changing, so {@code onDeath} is told. */
    public RpkiFeed(Clock clock, Verifier verifier, Listener listener, Consumer<Throwable> onDeath) {
        this.verifier = verifier;
        this.clock = clock;
        this.listener = listener;
        this.onDeath = onDeath;
        thread.scheduleWithFixedDelay(guarded(this::pollFiles), POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
    }

    /**
     * Reads the files of some settings without using them.
     *
     * @throws BadInputException if one is broken
     */
    public static void check(FeedSettings settings, Instant now) {
        warnings(settings, now);
    }

    /** The same, and returns what is wrong with files that can be used all the same. */
    public static List<String> warnings(FeedSettings settings, Instant now) {
        return FileSources.NONE.load(settings, now).warnings(now);
    }

    /**
     * Reads the files that are new or have changed, on the calling thread. Nothing is in use yet.
     *
     * @throws BadInputException if one is broken
     */
    public Prepared prepare(FeedSettings settings) {
        return new Prepared(settings, files.load(settings, clock.instant()));
    }

    /**
     * What applying the settings would change at once. Caches that are new have delivered nothing, so the data of those
     * now in use stands in for theirs.
     */
    public List<Validator.Change> preview(Prepared prepared) {
        FeedStatus now = status;
        List<FeedStatus.Cache> used =
                now.caches().stream().filter(FeedStatus.Cache::used).toList();
        List<FeedStatus.Cache> kept = used.stream()
                .filter(cache -> prepared.settings.caches().contains(cache.settings()))
                .toList();
        FeedSettings next = prepared.settings;
        boolean cachesAwaited = kept.isEmpty() && !next.caches().isEmpty();
        boolean validationAwaited =
                next.validates() && next.caches().isEmpty() && validated.data().isEmpty();
        List<FeedStatus.Cache> counted = cachesAwaited || validationAwaited ? used : kept;
        Optional<RpkiData> own = validated.data().filter(data -> next.validates() || (cachesAwaited && used.isEmpty()));
        boolean filesStandIn =
                used.isEmpty() && own.isEmpty() && next.files().isEmpty() && (cachesAwaited || validationAwaited);
        List<RpkiData> fromFiles = (filesStandIn ? files : prepared.files).data();
        boolean keysArePartial = keysArePartial(
                next, !counted.isEmpty() || own.isPresent() || (filesStandIn && !fromFiles.isEmpty()), prepared.files);
        if (counted.size() == used.size()
                && own.isPresent() == validated.data().isPresent()
                && keysArePartial == now.merged().keys().isPartial()
                && fromFiles.equals(files.data())
                && prepared.files.exceptions().equals(files.exceptions())) {
            return List.of();
        }
        List<RpkiData> parts = Stream.of(
                        counted.stream()
                                .map(cache -> requireNonNull(cache.status().data())),
                        fromFiles.stream(),
                        own.stream())
                .flatMap(Function.identity())
                .toList();
        return Merger.mergeAll(parts, prepared.files.exceptions(), keysArePartial)
                .changesSince(now.merged(), verifier);
    }

    /**
     * True while the source that would bring the router keys has no data. Files stand in for a cache only if they hold
     * keys, and local exceptions are the whole of the RPKI only where nothing else is configured.
     *
     * @param delivered a cache or our own validation has data
     */
    private static boolean keysArePartial(FeedSettings settings, boolean delivered, FileSources files) {
        if (delivered || !settings.awaitsKeys()) {
            return false;
        }
        if (!settings.caches().isEmpty() || settings.validates()) {
            return files.data().stream().allMatch(data -> data.keys().size() == 0);
        }
        return settings.files().isEmpty() ? settings.slurm().isEmpty() : files.haveAllExpired();
    }

    /** Returns when the listener has been told. Caches whose settings are unchanged stay connected. */
    public void apply(Prepared prepared) {
        Runnable change = () -> {
            Optional<SavedSet> saved = standIn(prepared.settings);
            files = prepared.files;
            applied = prepared.settings;
            validated.configure(
                    applied.validates(),
                    saved.filter(set -> prepared.settings.caches().isEmpty()));
            List<CacheSource> old = caches;
            caches = prepared.settings.caches().stream()
                    .map(settings -> old.stream()
                            .filter(cache -> cache.settings().equals(settings))
                            .findFirst()
                            .orElseGet(() -> open(settings)))
                    .toList();
            if (caches.stream().allMatch(cache -> cache.data() == null)) {
                saved.ifPresent(
                        set -> caches.forEach(cache -> cache.inherit(set.data(), set.confirmed(), set.lifetime())));
            }
            old.stream().filter(cache -> !caches.contains(cache)).forEach(cache -> cache.setRunning(false));
            merge();
            warnOfFiles();
        };
        CompletableFuture.runAsync(guarded(change), thread).join();
    }

    /** Takes the outcome of a run of our own validation, which may be that it has no data. */
    public void deliver(Optional<RpkiData> data) {
        thread.execute(guarded(() -> {
            validated.deliver(data);
            merge();
        }));
    }

    public FeedStatus status() {
        return status;
    }

    /** What the new settings' caches or validation hold until they deliver, if they replace every source that has data, or at the start. */
    private Optional<SavedSet> standIn(FeedSettings next) {
        if (applied == null) {
            return next.caches().isEmpty() ? Optional.empty() : next.archive().flatMap(Archive::read);
        }
        return status.caches().stream()
                .filter(FeedStatus.Cache::used)
                .max(Comparator.comparing(FeedStatus.Cache::confirmed))
                .map(old -> new SavedSet(
                        requireNonNull(old.status().data()),
                        old.confirmed(),
                        old.status().timers().expire()))
                .or(() -> Stream.concat(
                                validated.data().filter(data -> !next.validates()).stream(),
                                files.data().stream()
                                        .filter(data -> next.files().isEmpty()))
                        .reduce(RpkiData::union)
                        .map(data -> new SavedSet(data, clock.instant(), Timers.DEFAULT.expire())));
    }

    private CacheSource open(CacheSettings settings) {
        return new CacheSource(
                settings, loop.next(), blocking, task -> thread.execute(guarded(task)), clock, this::merge);
    }

    private void pollFiles() {
        if (validated.expire(clock.instant())) {
            merge();
        }
        files.poll(clock.instant()).ifPresent(fresh -> {
            files = fresh;
            merge();
        });
        warnOfFiles();
    }

    /** Each warning is logged when it first holds. */
    private void warnOfFiles() {
        List<String> warnings = files.warnings(clock.instant());
        warnings.stream().filter(warning -> !warnedOf.contains(warning)).forEach(warning -> LOG.warn("{}", warning));
        warnedOf = Set.copyOf(warnings);
    }

    private void merge() {
        List<CacheSource> used = failOver();
        List<RpkiData> newParts = Stream.of(
                        used.stream().map(cache -> requireNonNull(cache.data())),
                        files.data().stream(),
                        validated.data().stream())
                .flatMap(Function.identity())
                .toList();
        boolean delivered = !used.isEmpty() || validated.data().isPresent();
        RpkiData merged = merger.merge(
                newParts,
                files.exceptions(),
                keysArePartial(Objects.requireNonNullElse(applied, FeedSettings.NONE), delivered, files));
        List<Validator.Change> changes = merged.changesSince(status.merged(), verifier);

        boolean nowComplete = delivered || (caches.isEmpty() && !validated.isWanted());
        if (!changes.isEmpty()) {
            LOG.info("RPKI data: {}", merged);
        }
        if (!changes.isEmpty() || nowComplete != complete) {
            listener.changed(merged, changes, nowComplete);
        }
        complete = nowComplete;
        status = new FeedStatus(
                merged,
                caches.stream().map(cache -> cache.status(used.contains(cache))).toList(),
                files.status(),
                files.exceptionStatus());
        Optional.ofNullable(applied)
                .flatMap(FeedSettings::archive)
                .ifPresent(file -> archive.keep(
                        file,
                        status.caches().stream().filter(FeedStatus.Cache::used).toList()));
    }

    /**
     * Runs the caches down to the first preference at which one is in sync, and returns those whose data counts. Old
     * data counts only while no cache is in sync, and then only the latest (RFC 8210 section 10).
     */
    private List<CacheSource> failOver() {
        boolean betterAreDown = true;
        boolean betterInSync = false;
        for (List<CacheSource> rank : caches.stream()
                .collect(Collectors.groupingBy(
                        cache -> cache.settings().preference(), TreeMap::new, Collectors.toList()))
                .values()) {
            for (CacheSource cache : rank) {
                if (betterAreDown || betterInSync) {
                    cache.setRunning(betterAreDown);
                }
            }
            betterAreDown &= rank.stream().allMatch(cache -> cache.is(CacheStatus.State.DOWN));
            betterInSync |= rank.stream().anyMatch(cache -> cache.is(CacheStatus.State.SYNCED));
        }
        if (betterInSync) {
            caches.forEach(CacheSource::noteThatOneIsInSync);
        }
        List<CacheSource> withData =
                caches.stream().filter(cache -> cache.data() != null).toList();
        List<CacheSource> latest =
                withData.stream().filter(cache -> !cache.isSuperseded()).toList();
        return latest.isEmpty() ? withData : latest;
    }

    private Runnable guarded(Runnable task) {
        return () -> {
            try {
                task.run();
            } catch (RuntimeException | Error e) {
                if (!thread.isShutdown()) {
                    onDeath.accept(e);
                }
            }
        };
    }

    @Override
    public void close() {
        // An SSH connection is not the loop's, so it ends only when its client is stopped.
        CompletableFuture.runAsync(
                        () -> {
                            thread.shutdownNow();
                            caches.forEach(cache -> cache.setRunning(false));
                        },
                        thread)
                .completeOnTimeout(null, CLOSING_SECONDS, TimeUnit.SECONDS)
                .join();
        thread.shutdownNow();
        archive.close();
        loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
        blocking.shutdownNow();
    }
}
