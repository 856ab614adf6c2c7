package org.pathseal.drafts.dns;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.pipeline.ExtensionAccess;
import org.pathseal.bgp.pipeline.Pipeline;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.Precedence;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.drafts.common.Rejudging;
import org.pathseal.drafts.common.Worker;
import org.pathseal.input.HeapShare;
import org.pathseal.rov.OriginValidator;

/**
 * Judges routes by what is cached, and so never waits. A prefix that it has not seen is not found until its answer has come.
 * Its own thread does the lookups, and repeats them for as long as the prefix is in the table.
 */
public final class DnsValidator implements Validator {
    /**
     * How to ask.
     *
     * @param retry after a failure
     * @param concurrency how many prefixes are looked up at once
     */
    public record Settings(
            List<Endpoint> resolvers, Duration timeout, Duration retry, int concurrency, int maxPrefixes) {}

    public static final Check CHECK = new Check(
            5,
            "dns",
            List.of("valid", "not-found", "invalid"),
            new Reason("dns-invalid", "the reverse DNS does not allow its origin"),
            null);

    private record Due(Instant time, Prefix prefix) {}

    private static final Finding PENDING = Finding.failed("it has not been looked up yet");
    private static final Finding NO_ROOM =
            Finding.failed("it is not looked up, because dns.max-prefixes has been reached");
    private static final Finding NO_HEAP =
            Finding.failed("it is not looked up, because the cache is as large as the heap allows");
    private static final Finding TOO_MANY_ORIGINS = Finding.failed("the cache has no room for so many origins");

    /** A prefix stays for a while after its route has gone, so no prefix limit bounds them. */
    private static final int MAX_PREFIXES = HeapShare.entries(Integer.MAX_VALUE, 4, 256);

    /** One wildcard record set can give each of a neighbour's prefixes hundreds of origins. A few always fit. */
    private static final int MAX_FURTHER_ORIGINS = HeapShare.entries(Integer.MAX_VALUE, 32, 40);

    private static final int FEW_ORIGINS = 4;
    private static final Duration SHORTEST = Duration.ofSeconds(2);
    private static final Duration LONGEST = Duration.ofDays(1);
    private static final Duration GRACE = Duration.ofMinutes(1);
    private static final Duration TICK = Duration.ofMillis(250);
    private static final int EXPIRIES_IN_A_TICK = 4096;

    private final ExtensionAccess table;
    private final Clock clock;
    private final Rejudging rejudging;
    private final Worker worker = new Worker("dns");
    private final Map<Prefix, Finding> findings = new ConcurrentHashMap<>();
    private final Queue<Prefix> toAsk = new ConcurrentLinkedQueue<>();
    private volatile Settings settings;
    private volatile boolean overflowed;

    // The worker owns the rest.
    private final Queue<Due> expiries = new java.util.PriorityQueue<>(Comparator.comparing(Due::time));
    private final Queue<Prefix> toRenew = new ArrayDeque<>();

    /** When each expired verdict stops counting, unless it has been renewed. */
    private final Map<Prefix, Instant> graceEnds = new LinkedHashMap<>();

    private Lookup lookup;
    private int asking;
    private int furtherOrigins;

    public DnsValidator(Pipeline pipeline, Settings settings, Clock clock) {
        this.table = new ExtensionAccess(pipeline);
        this.clock = clock;
        this.settings = settings;
        this.lookup = new Lookup(settings.resolvers(), settings.timeout(), clock);
        this.rejudging = new Rejudging(pipeline, this);
    }

    public CompletableFuture<Long> start() {
        worker.every(TICK, this::tick);
        return rejudging.start();
    }

    public CompletableFuture<Long> stop() {
        worker.close();
        return rejudging.stop();
    }

    /** What is known stays until it expires. Other resolvers are asked at once about what has failed. */
    public void configure(Settings next) {
        boolean otherResolvers = !next.resolvers().equals(settings.resolvers());
        settings = next;
        worker.execute(() -> {
            lookup = new Lookup(next.resolvers(), next.timeout(), clock);
            if (otherResolvers) {
                expiries.removeIf(due ->
                        findings.getOrDefault(due.prefix(), PENDING).lifetime().isEmpty() && toAsk.add(due.prefix()));
            }
        });
    }

    @Override
    public Check check() {
        return CHECK;
    }

    @Override
    public Optional<Precedence> precedence() {
        return Optional.of(new Precedence(OriginValidator.CHECK, CHECK, false));
    }

    @Override
    public Verdict judge(Announcement route, Recorder recorder) {
        Finding finding = findings.get(route.prefix());
        if (finding == null) {
            finding = findings.size() < maxPrefixes()
                    ? PENDING
                    : settings.maxPrefixes() <= MAX_PREFIXES ? NO_ROOM : NO_HEAP;
            if (finding.equals(PENDING) && findings.putIfAbsent(route.prefix(), PENDING) == null) {
                toAsk.add(route.prefix());
            } else if (!finding.equals(PENDING)) {
                overflowed = true;
            }
        }
        if (recorder.isOn()) {
            recorder.note(CHECK.name(), CidrNames.of(route.prefix()) + ": " + finding.note());
        }
        return finding.judge(OriginValidator.originOf(route));
    }

    private int maxPrefixes() {
        return Math.min(settings.maxPrefixes(), MAX_PREFIXES);
    }

    private static int furtherOriginsOf(@Nullable Finding finding) {
        return finding == null ? 0 : Math.max(0, finding.origins().size() - FEW_ORIGINS);
    }

    public int prefixCount() {
        return findings.size();
    }

    /** A TTL is a length of time, which setting the clock must not stretch. */
    private static Instant steadyNow() {
        return Instant.EPOCH.plusNanos(System.nanoTime());
    }

    @SuppressWarnings("FutureReturnValueIgnored") // nothing waits for the verdicts
    private void tick() {
        Instant now = steadyNow();
        for (Iterator<Map.Entry<Prefix, Instant>> late = graceEnds.entrySet().iterator(); late.hasNext(); ) {
            Map.Entry<Prefix, Instant> oldest = late.next();
            if (oldest.getValue().isAfter(now)) {
                break;
            }
            furtherOrigins -= furtherOriginsOf(findings.put(oldest.getKey(), PENDING));
            rejudging.touch(oldest.getKey());
            late.remove();
        }
        if (overflowed && findings.size() <= maxPrefixes() * 9L / 10) {
            overflowed = false;
            rejudging.start();
        }
        List<Prefix> expired = new ArrayList<>();
        while (!expiries.isEmpty() && !expiries.element().time().isAfter(now) && expired.size() < EXPIRIES_IN_A_TICK) {
            expired.add(expiries.remove().prefix());
        }
        if (!expired.isEmpty()) {
            renew(expired);
        }
        ask();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // the worker reports faults
    private void renew(List<Prefix> expired) {
        table.present(expired)
                .thenAccept(present -> worker.execute(() -> {
                    for (Prefix prefix : expired) {
                        if (present.contains(prefix)
                                && !findings.getOrDefault(prefix, PENDING).judgesAs(PENDING)) {
                            toRenew.add(prefix);
                            graceEnds.put(prefix, steadyNow().plus(GRACE));
                        } else if (present.contains(prefix)) {
                            toAsk.add(prefix);
                        } else {
                            // A route may be on its way that has been judged by this finding.
                            furtherOrigins -= furtherOriginsOf(findings.remove(prefix));
                            rejudging.touch(prefix);
                        }
                    }
                }));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // a lookup never fails
    private void ask() {
        while (asking < settings.concurrency() && !(toRenew.isEmpty() && toAsk.isEmpty())) {
            Prefix prefix = (toRenew.isEmpty() ? toAsk : toRenew).remove();
            asking++;
            lookup.find(prefix).thenAccept(finding -> worker.execute(() -> found(prefix, finding)));
        }
    }

    private void found(Prefix prefix, Finding answer) {
        asking--;
        graceEnds.remove(prefix);
        furtherOrigins -= furtherOriginsOf(findings.get(prefix));
        Finding finding = furtherOriginsOf(answer) > MAX_FURTHER_ORIGINS - furtherOrigins ? TOO_MANY_ORIGINS : answer;
        furtherOrigins += furtherOriginsOf(finding);
        Finding before = findings.put(prefix, finding);
        Duration lifetime = Collections.min(List.of(
                LONGEST, Collections.max(List.of(SHORTEST, finding.lifetime().orElse(settings.retry())))));
        expiries.add(new Due(steadyNow().plus(lifetime), prefix));
        if (before == null || !before.judgesAs(finding)) {
            rejudging.touch(prefix);
        }
        ask();
    }
}
