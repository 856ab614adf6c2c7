package org.pathseal.drafts.diagnostics;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pathseal.bgp.pipeline.Inspector;
import org.pathseal.bgp.pipeline.PathView;
import org.pathseal.bgp.pipeline.RouteQuery;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Family;
import org.pathseal.drafts.common.Origination;
import org.pathseal.drafts.diagnostics.DiagnosticCodec.Item;
import org.pathseal.rov.VrpTable;

/** The diagnostic messages of one session. The RIB thread notes routes, and the worker does all else. */
final class Conversation {
    private static final int MAX_ROUTES = 100_000;
    private static final int ROUTES_IN_AN_INTERVAL = 10_000;
    private static final int QUESTIONS_IN_AN_INTERVAL = 20;
    private static final int MAX_REFUSALS = 100;
    private static final int MAX_WAITING_OCTETS = 1 << 20;
    private static final int UNSUPPORTED = 2;
    private static final int TOO_FREQUENT = 3;
    private static final int DISABLED = 4;
    private static final int NO_LIMIT = 0xffff;

    final Session session;
    final Inbox inbox = new Inbox();

    private final DiagnosticCodec codec;
    private final Inspector inspector;
    private final Supplier<VrpTable> vrps;

    /** Invalid routes have a queue of their own, so that a full table of not-found ones cannot crowd them out. */
    private final Set<Origination> invalid = new LinkedHashSet<>();

    private final Set<Origination> notFound = new LinkedHashSet<>();
    private long leftOut;
    private int secondsApart = NO_LIMIT;
    private Instant lastReport = Instant.MIN;
    private Instant windowStart = Instant.MIN;
    private int questions;
    private boolean listed;

    Conversation(Session session, DiagnosticCodec codec, Inspector inspector, Supplier<VrpTable> vrps) {
        this.session = session;
        this.codec = codec;
        this.inspector = inspector;
        this.vrps = vrps;
    }

    synchronized void note(Origination claim, Verdict verdict) {
        invalid.remove(claim);
        notFound.remove(claim);
        Set<Origination> queue = verdict == Verdict.INVALID ? invalid : notFound;
        if (verdict != Verdict.VALID && (queue.size() == MAX_ROUTES || !queue.add(claim))) {
            leftOut++;
        }
    }

    synchronized long leftOut() {
        return leftOut;
    }

    private synchronized List<Origination> takeBatch() {
        List<Origination> batch = Stream.concat(invalid.stream(), notFound.stream())
                .limit(ROUTES_IN_AN_INTERVAL)
                .toList();
        batch.forEach(claim -> note(claim, Verdict.VALID));
        return batch;
    }

    private static boolean hasPassed(Duration time, Instant since, Instant now) {
        return now.isBefore(since) || !now.isBefore(since.plus(time));
    }

    void tick(Instant now, Duration interval) {
        if (hasPassed(interval, windowStart, now)) {
            windowStart = now;
            questions = 0;
            listed = false;
        }
        Duration gap =
                Collections.max(List.of(interval, Duration.ofSeconds(secondsApart == NO_LIMIT ? 0 : secondsApart)));
        if (secondsApart != 0 && hasPassed(gap, lastReport, now) && vrps.get().size() > 0 && hasRoom()) {
            List<Item> items = DiagnosticCodec.states(takeBatch(), vrps.get(), OptionalLong.empty());
            lastReport = items.isEmpty() ? lastReport : now;
            send(items);
        }
    }

    private boolean hasRoom() {
        return session.outbox().waiting() < MAX_WAITING_OCTETS;
    }

    void send(List<Item> items) {
        codec.encode(items).forEach(session.outbox()::send);
    }

    /** Nothing is done for a message unless all of it can be read. */
    void receive(byte[] message, Instant now) {
        List<Item> answers = new ArrayList<>();
        Map<Integer, Integer> refusals = new TreeMap<>();
        for (Item item : codec.decode(message)) {
            if (item instanceof DiagnosticCodec.RateLimits limits) {
                secondsApart = limits.seconds()
                        .getOrDefault(
                                codec.stateType(), limits.seconds().getOrDefault(DiagnosticCodec.ALL, secondsApart));
            } else if (item instanceof DiagnosticCodec.Query query) {
                answer(query, answers, refusals);
            } else if (item instanceof DiagnosticCodec.PrefixQuery query) {
                answer(query, answers, refusals);
            } else if (item instanceof DiagnosticCodec.Periodic) {
                refusals.put(DiagnosticCodec.PERIODIC, DISABLED);
            } else if (item instanceof DiagnosticCodec.Unknown unknown) {
                refusals.put(unknown.type(), UNSUPPORTED);
            } else {
                inbox.add(item, now);
            }
        }
        if (!refusals.isEmpty()) {
            answers.add(new DiagnosticCodec.Refusals(refusals.entrySet().stream()
                    .limit(MAX_REFUSALS)
                    .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, (a, b) -> a, TreeMap::new))));
        }
        if (hasRoom()) {
            send(answers);
        }
    }

    private void answer(DiagnosticCodec.Query query, List<Item> answers, Map<Integer, Integer> refusals) {
        for (int type : new LinkedHashSet<>(query.types())) {
            if (type == 0) {
                answers.add(new DiagnosticCodec.Supported(List.of(
                        DiagnosticCodec.RATE_LIMITS,
                        DiagnosticCodec.QUERY,
                        DiagnosticCodec.REFUSALS,
                        DiagnosticCodec.SUPPORTED,
                        DiagnosticCodec.PREFIX_QUERY,
                        DiagnosticCodec.PREFIX_REPLY,
                        codec.stateType())));
            } else if (type != codec.stateType() && type != DiagnosticCodec.ALL) {
                refusals.put(type, UNSUPPORTED);
            } else if (listed || !hasRoom()) {
                refusals.put(codec.stateType(), TOO_FREQUENT);
            } else {
                listed = true;
                List<Item> states = DiagnosticCodec.states(allClaims(), vrps.get(), OptionalLong.of(query.sequence()));
                answers.addAll(
                        states.isEmpty()
                                ? List.of(new DiagnosticCodec.States(
                                        SecurityState.NOT_FOUND,
                                        Family.IPV4,
                                        List.of(),
                                        OptionalLong.of(query.sequence())))
                                : states);
            }
        }
    }

    private List<Origination> allClaims() {
        Map<Verdict, List<Origination>> found =
                Map.of(Verdict.INVALID, new ArrayList<>(), Verdict.UNKNOWN, new ArrayList<>());
        inspector.routes(RouteQuery.from(session.peer().address(), path -> true), page -> {
            for (PathView path : page) {
                List<Origination> list = found.get(claim(path).under(vrps.get()));
                if (list != null && list.size() < MAX_ROUTES) {
                    list.add(claim(path));
                }
            }
        });
        return Stream.of(Verdict.INVALID, Verdict.UNKNOWN)
                .flatMap(verdict -> found.getOrDefault(verdict, List.of()).stream())
                .toList();
    }

    private static Origination claim(PathView path) {
        return Origination.of(new Announcement(path.prefix(), path.received(), path.peer()));
    }

    /** A neighbour learns only about its own routes. */
    private void answer(DiagnosticCodec.PrefixQuery query, List<Item> answers, Map<Integer, Integer> refusals) {
        if (++questions > QUESTIONS_IN_AN_INTERVAL) {
            refusals.put(DiagnosticCodec.PREFIX_QUERY, TOO_FREQUENT);
            return;
        }
        List<PathView> paths = new ArrayList<>();
        for (int length = query.prefix().length();
                paths.isEmpty() && length >= (query.exact() ? query.prefix().length() : 0);
                length--) {
            inspector.routes(
                    new RouteQuery(
                            query.prefix().shortenedTo(length),
                            true,
                            session.peer().address(),
                            null,
                            false,
                            path -> true),
                    paths::addAll);
        }
        answers.add(
                paths.isEmpty()
                        ? new DiagnosticCodec.PrefixReply(query, 1)
                        : new DiagnosticCodec.PrefixReply(
                                new DiagnosticCodec.PrefixQuery(paths.get(0).prefix(), true),
                                paths.get(0).best() ? 2 : 3));
        answers.addAll(DiagnosticCodec.states(
                paths.stream().map(Conversation::claim).toList(), vrps.get(), OptionalLong.empty()));
    }
}
