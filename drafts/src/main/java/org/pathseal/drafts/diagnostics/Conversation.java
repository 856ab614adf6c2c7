package org.pathseal.drafts.diagnostics;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.session.Session;
import org.pathseal.drafts.common.Origination;
import org.pathseal.drafts.diagnostics.DiagnosticCodec.Item;
import org.pathseal.input.HeapShare;
import org.pathseal.rov.VrpTable;

/** The diagnostic messages of one session. The RIB thread notes routes, and the worker reports them. */
final class Conversation {
    private static final int MAX_ROUTES = HeapShare.entries(100_000, 64, 112);
    private static final int ROUTES_IN_AN_INTERVAL = 10_000;
    private static final int MAX_WAITING_OCTETS = 1 << 20;
    private static final int NO_LIMIT = 0xffff;

    final Session session;
    final Inbox inbox = new Inbox();

    private final DiagnosticCodec codec;
    private final Answers answers;
    private final Supplier<VrpTable> vrps;

    /** Invalid routes have a queue of their own, so that a full table of not-found ones cannot crowd them out. */
    private final Set<Origination> invalid = new LinkedHashSet<>();

    private final Set<Origination> notFound = new LinkedHashSet<>();
    private long leftOut;
    private int secondsApart = NO_LIMIT;
    private Instant lastReport = Instant.MIN;

    Conversation(Session session, DiagnosticCodec codec, Answers.Means means) {
        this.session = session;
        this.codec = codec;
        this.answers = new Answers(session, codec, means);
        this.vrps = means.vrps();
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

    static boolean hasPassed(Duration time, Instant since, Instant now) {
        return now.isBefore(since) || !now.isBefore(since.plus(time));
    }

    void tick(Instant now, Duration interval) {

        Duration gap =
                Collections.max(List.of(interval, Duration.ofSeconds(secondsApart == NO_LIMIT ? 0 : secondsApart)));
        if (secondsApart != 0 && hasPassed(gap, lastReport, now) && vrps.get().size() > 0 && hasRoom(session)) {
            List<Item> items = DiagnosticCodec.states(takeBatch(), vrps.get(), OptionalLong.empty());
            lastReport = items.isEmpty() ? lastReport : now;
            send(items);
        }
    }

    static boolean hasRoom(Session session) {
        return session.outbox().waiting() < MAX_WAITING_OCTETS;
    }

    void send(List<Item> items) {
        codec.encode(items).forEach(session.outbox()::send);
    }

    /** Nothing is done for a message unless all of it can be read. */
    void receive(byte[] message, Instant now) {
        List<Item> questions = new ArrayList<>();
        for (Item item : codec.decode(message)) {
            if (item instanceof DiagnosticCodec.RateLimits limits) {
                secondsApart = limits.seconds()
                        .getOrDefault(
                                codec.stateType(), limits.seconds().getOrDefault(DiagnosticCodec.ALL, secondsApart));
            } else if (Answers.isQuestion(item)) {
                questions.add(item);
            } else {
                inbox.add(item, now);
            }
        }
        if (!questions.isEmpty()) {
            answers.submit(questions);
        }
    }
}
