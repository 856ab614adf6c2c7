package org.pathseal.rpki.fetch;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Text;
import org.pathseal.rpki.objects.Location;
import org.pathseal.rpki.objects.ResourceCertificate;
import org.pathseal.rpki.objects.RpkiObject;

/** Fetches each repository once in a run: by RRDP where a CA offers it, and otherwise or failing that by rsync. */
public final class Fetcher implements Repositories, AutoCloseable {
    /** A copy that is up to date, or why there is none. */
    private record Fetched(Source source, String failure) {
        static Fetched failed(String cause) {
            return new Fetched(Source.failing(cause), cause);
        }
    }

    private static final int AT_ONCE = 16;
    private static final int TIMEOUTS_IN_A_RUN = 6;
    private static final int CLOSING_SECONDS = 2;

    private final FetchSettings settings;
    private final Store store;
    private final Https https;
    private final long ends;
    private final ExecutorService threads = new ThreadPoolExecutor(
            AT_ONCE,
            AT_ONCE,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            new DefaultThreadFactory("rpki-fetch", true),
            new ThreadPoolExecutor.DiscardPolicy());
    private final Map<Location, CompletableFuture<Fetched>> fetches = new ConcurrentHashMap<>();

    public Fetcher(FetchSettings settings, Store store) {
        this.settings = settings;
        this.store = store;
        this.https = new Https(settings);
        this.ends = System.nanoTime()
                + settings.timeout().multipliedBy(TIMEOUTS_IN_A_RUN).toNanos();
    }

    @Override
    public CompletableFuture<Source> open(
            ResourceCertificate ca, Allowance allowance, BiConsumer<Location, String> warnings) {
        Location module = ca.repository().module();
        Supplier<CompletableFuture<Fetched>> rsync =
                () -> once(module, allowance, () -> new RsyncMirror(module, false, settings, store), warnings);
        return ca.notification()
                .map(uri -> once(
                                uri,
                                allowance,
                                () -> new RrdpMirror(uri, store, https, text -> warnings.accept(uri, text)),
                                warnings)
                        .thenCompose(rrdp -> rrdp.failure().isEmpty()
                                ? CompletableFuture.completedFuture(rrdp)
                                : rsync.get()
                                        .thenApply(other -> other.failure().isEmpty()
                                                ? other
                                                : Fetched.failed(rrdp.failure() + "; " + other.failure()))))
                .orElseGet(rsync)
                .thenApply(Fetched::source);
    }

    /** A refusal for want of allowance is not remembered, since another part of the tree may name the same repository. */
    private CompletableFuture<Fetched> once(
            Location uri, Allowance allowance, Supplier<Mirror> mirror, BiConsumer<Location, String> warnings) {
        CompletableFuture<Fetched> known = fetches.get(uri);
        if (known != null) {
            return known;
        }
        return CompletableFuture.supplyAsync(
                        () -> claim(uri, allowance, () -> update(uri, mirror.get(), allowance, warnings)),
                        allowance.lane(threads))
                .thenCompose(Function.identity());
    }

    private CompletableFuture<Fetched> claim(Location uri, Allowance allowance, Supplier<Fetched> fetch) {
        try {
            if (!fetches.containsKey(uri)) {
                allowance.chargeFetch();
            }
        } catch (BadInputException e) {
            return CompletableFuture.completedFuture(Fetched.failed(Text.cause(e)));
        }
        CompletableFuture<Fetched> own = new CompletableFuture<>();
        CompletableFuture<Fetched> other = fetches.putIfAbsent(uri, own);
        return other != null ? other : own.completeAsync(fetch, Runnable::run);
    }

    private Fetched update(Location uri, Mirror mirror, Allowance allowance, BiConsumer<Location, String> warnings) {
        long start = System.nanoTime();
        try {
            mirror.update(deadline());
            return new Fetched(mirror, "");
        } catch (IOException | RuntimeException e) { // libraries' parsers throw unchecked exceptions at some input
            String cause = (uri.isRsync() ? "rsync" : "RRDP") + " failed: " + Text.cause(e);
            warnings.accept(uri, cause);
            return Fetched.failed(cause);
        } finally {
            allowance.record(Allowance.Cost.OCTETS, mirror.octets());
            allowance.record(
                    Allowance.Cost.TIME,
                    (System.nanoTime() - start)
                            / settings.timeout().dividedBy(1000).toNanos());
        }
    }

    private Deadline deadline() throws IOException {
        Deadline deadline =
                Deadline.after(settings.timeout(), () -> threads.isShutdown() || System.nanoTime() - ends > 0);
        deadline.check();
        return deadline;
    }

    @Override
    public Source anchors() {
        return uri -> {
            try {
                return uri.isRsync() ? anchorByRsync(uri) : anchorByHttps(uri);
            } catch (IOException e) {
                throw new BadInputException(Text.cause(e));
            }
        };
    }

    private byte[] anchorByRsync(Location uri) throws IOException {
        Mirror mirror = new RsyncMirror(uri, true, settings, store);
        mirror.update(deadline());
        return mirror.read(uri);
    }

    private byte[] anchorByHttps(Location uri) throws IOException {
        Path file = store.scratch();
        try {
            https.download(uri, false, "", file, RpkiObject.MAX_SMALL_OCTETS, deadline());
            try (InputStream in = InputFiles.decompress(Files.newInputStream(file))) {
                return in.readNBytes(RpkiObject.MAX_SMALL_OCTETS);
            }
        } finally {
            Files.deleteIfExists(file);
        }
    }

    /** Ends what is under way, so that no rsync outlives us. */
    @Override
    public void close() {
        threads.shutdownNow();
        try {
            threads.awaitTermination(CLOSING_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
