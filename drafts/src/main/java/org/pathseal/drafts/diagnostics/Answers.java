package org.pathseal.drafts.diagnostics;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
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

/** Answers one neighbour's questions. Reading the table takes long, so that has a thread for which no session waits. */
final class Answers {
    /** What the answers of all sessions are made with. */
    record Means(
            Executor thread, Inspector inspector, Supplier<VrpTable> vrps, Supplier<Duration> interval, Clock clock) {}

    private static final int MAX_ROUTES = 100_000;
    private static final int MAX_OPEN_MESSAGES = 4;
    private static final int PREFIXES_IN_AN_INTERVAL = 20;
    private static final int MAX_REFUSALS = 100;
    private static final int UNSUPPORTED = 2;
    private static final int TOO_FREQUENT = 3;
    private static final int DISABLED = 4;

    private final Session session;
    private final DiagnosticCodec codec;
    private final Means means;
    private final Semaphore open = new Semaphore(MAX_OPEN_MESSAGES);
    private Instant lastAnswered = Instant.MIN;
    private int prefixes;
    private boolean listed;

    Answers(Session session, DiagnosticCodec codec, Means means) {
        this.session = session;
        this.codec = codec;
        this.means = means;
    }

    static boolean isQuestion(Item item) {
        return item instanceof DiagnosticCodec.Query
                || item instanceof DiagnosticCodec.PrefixQuery
                || item instanceof DiagnosticCodec.Periodic
                || item instanceof DiagnosticCodec.Unknown;
    }

    void submit(List<Item> questions) {
        if (!open.tryAcquire()) {
            send(List.of(new DiagnosticCodec.Refusals(Map.of(DiagnosticCodec.QUERY, TOO_FREQUENT))));
            return;
        }
        means.thread().execute(() -> {
            try {
                if (session.ending() == null && Conversation.hasRoom(session)) {
                    send(answer(questions));
                }
            } finally {
                open.release();
            }
        });
    }

    private void send(List<Item> items) {
        if (Conversation.hasRoom(session)) {
            codec.encode(items).forEach(session.outbox()::send);
        }
    }

    private List<Item> answer(List<Item> questions) {
        if (Conversation.hasPassed(
                means.interval().get(), lastAnswered, means.clock().instant())) {
            prefixes = 0;
            listed = false;
        }
        List<Item> answers = new ArrayList<>();
        Map<Integer, Integer> refusals = new TreeMap<>();
        for (Item item : questions) {
            if (item instanceof DiagnosticCodec.Query query) {
                answer(query, answers, refusals);
            } else if (item instanceof DiagnosticCodec.PrefixQuery query && ++prefixes <= PREFIXES_IN_AN_INTERVAL) {
                answer(query, answers);
            } else if (item instanceof DiagnosticCodec.PrefixQuery) {
                refusals.put(DiagnosticCodec.PREFIX_QUERY, TOO_FREQUENT);
            } else if (item instanceof DiagnosticCodec.Unknown unknown) {
                refusals.put(unknown.type(), UNSUPPORTED);
            } else {
                refusals.put(DiagnosticCodec.PERIODIC, DISABLED);
            }
        }
        lastAnswered = answers.isEmpty() ? lastAnswered : means.clock().instant();
        if (!refusals.isEmpty()) {
            answers.add(new DiagnosticCodec.Refusals(refusals.entrySet().stream()
                    .limit(MAX_REFUSALS)
                    .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, (a, b) -> a, TreeMap::new))));
        }
        return answers;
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
            } else if (listed) {
                refusals.put(codec.stateType(), TOO_FREQUENT);
            } else {
                listed = true;
                List<Item> states =
                        DiagnosticCodec.states(notValid(), means.vrps().get(), OptionalLong.of(query.sequence()));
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

    private List<Origination> notValid() {
        Map<Verdict, List<Origination>> found =
                Map.of(Verdict.INVALID, new ArrayList<>(), Verdict.UNKNOWN, new ArrayList<>());
        means.inspector().yielding().routes(RouteQuery.from(session.peer().address(), path -> true), page -> {
            for (PathView path : page) {
                List<Origination> list =
                        found.get(originationOf(path).under(means.vrps().get()));
                if (list != null && list.size() < MAX_ROUTES) {
                    list.add(originationOf(path));
                }
            }
        });
        return Stream.of(Verdict.INVALID, Verdict.UNKNOWN)
                .flatMap(verdict -> found.getOrDefault(verdict, List.of()).stream())
                .toList();
    }

    private static Origination originationOf(PathView path) {
        return Origination.of(new Announcement(path.prefix(), path.received(), path.peer()));
    }

    /** A neighbour learns only about its own routes. */
    private void answer(DiagnosticCodec.PrefixQuery query, List<Item> answers) {
        List<PathView> paths = new ArrayList<>();
        for (int length = query.prefix().length();
                paths.isEmpty() && length >= (query.exact() ? query.prefix().length() : 0);
                length--) {
            means.inspector()
                    .routes(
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
                paths.stream().map(Answers::originationOf).toList(),
                means.vrps().get(),
                OptionalLong.empty()));
    }
}
