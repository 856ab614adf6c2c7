package org.pathseal.drafts.diagnostics;

import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.pipeline.ExtensionHandler;
import org.pathseal.bgp.pipeline.Inspector;
import org.pathseal.bgp.pipeline.Pipeline;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.rib.PathWatcher;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.drafts.common.Malformed;
import org.pathseal.drafts.common.Origination;
import org.pathseal.drafts.common.Worker;
import org.pathseal.input.Json;
import org.pathseal.rov.OriginValidator;
import org.pathseal.rov.VrpTable;

/** Tells neighbours which of their routes are invalid or not found, and keeps what they tell us. */
public final class Diagnostics implements ExtensionHandler, PathWatcher, AutoCloseable {
    public static final String NAME = "diagnostics";

    /**
     * How to speak.
     *
     * @param stateType that of the security-state TLV
     * @param interval the least time between two batches to one neighbour
     */
    public record Settings(int stateType, Duration interval) {}

    private static final Duration TICK = Duration.ofMillis(250);

    private final Worker answering = new Worker("diagnostic-answers");
    private final Answers.Means means;
    private final Supplier<Settings> settings;
    private final Clock clock;
    private final Worker worker = new Worker(NAME);
    private final Malformed malformed = new Malformed(NAME);
    private final Map<IpAddress, Conversation> conversations = new ConcurrentHashMap<>();
    private final AtomicInteger sequence = new AtomicInteger();

    public Diagnostics(Pipeline pipeline, Supplier<VrpTable> vrps, Supplier<Settings> settings, Clock clock) {
        this.means = new Answers.Means(
                answering, new Inspector(pipeline), vrps, () -> settings.get().interval(), clock);
        this.settings = settings;
        this.clock = clock;
        worker.every(
                TICK,
                () -> conversations
                        .values()
                        .forEach(conversation -> conversation.tick(
                                clock.instant(), settings.get().interval())));
    }

    public long malformed() {
        return malformed.count();
    }

    /** What a neighbour has told us in this session, if it has agreed on diagnostics. */
    public Optional<Json> received(IpAddress neighbor) {
        return Optional.ofNullable(conversations.get(neighbor))
                .map(conversation -> conversation.inbox.describe().put("left_out", conversation.leftOut()));
    }

    /**
     * Asks about one prefix, or about all our routes, in which case earlier reports are forgotten.
     *
     * @param exact if not, the prefix is a host's and stands for its longest match
     * @return false if the neighbour has not agreed on diagnostics
     */
    public boolean query(IpAddress neighbor, Optional<Prefix> prefix, boolean exact, int routerId) {
        Conversation conversation = conversations.get(neighbor);
        if (conversation == null) {
            return false;
        }
        if (prefix.isEmpty()) {
            conversation.inbox.clear();
        }
        long number = (long) routerId << Integer.SIZE | Integer.toUnsignedLong(sequence.incrementAndGet());
        conversation.send(List.of(
                prefix.isPresent()
                        ? new DiagnosticCodec.PrefixQuery(prefix.get(), exact)
                        : new DiagnosticCodec.Query(
                                number, List.of(settings.get().stateType()))));
        return true;
    }

    @Override
    public String extension() {
        return NAME;
    }

    @Override
    public void up(Session session) {
        session.negotiated().extensions().stream()
                .filter(agreed -> agreed.name().equals(NAME))
                .forEach(agreed -> conversations.put(
                        session.peer().address(),
                        new Conversation(
                                session,
                                new DiagnosticCodec(
                                        agreed.messageType(), settings.get().stateType()),
                                means)));
    }

    @Override
    public void down(Session session) {
        conversations.remove(session.peer().address());
    }

    @Override
    public void message(Session session, byte[] message) {
        Optional<Conversation> conversation =
                Optional.ofNullable(conversations.get(session.peer().address()));
        malformed.guard(worker, session, () -> conversation.ifPresent(open -> open.receive(message, clock.instant())));
    }

    @Override
    public void announced(Rib rib, int path) {
        note(rib, path, OriginValidator.CHECK.in(rib.verdicts(path)));
    }

    @Override
    public void judged(Rib rib, int path, @Nullable Judgement before) {
        if (before != null
                && OriginValidator.CHECK.in(before.verdicts()) != OriginValidator.CHECK.in(rib.policyVerdicts(path))) {
            announced(rib, path);
        }
    }

    @Override
    public void removing(Rib rib, int path) {
        note(rib, path, Verdict.VALID);
    }

    private void note(Rib rib, int path, Verdict verdict) {
        Conversation conversation = conversations.get(rib.sender(path).peer().address());
        if (conversation != null) {
            conversation.note(Origination.of(rib.announcement(path)), verdict);
        }
    }

    @Override
    public void close() {
        worker.close();
        answering.close();
    }
}
