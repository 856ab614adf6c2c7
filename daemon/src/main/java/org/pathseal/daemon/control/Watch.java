package org.pathseal.daemon.control;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.pipeline.ChangeFeed;
import org.pathseal.bgp.pipeline.PathView;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.rib.PathWatcher;
import org.pathseal.bgp.session.Ending;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgpsec.SignatureValidator;
import org.pathseal.daemon.config.Tags;
import org.pathseal.input.Json;

/** Streams changes of sessions and verdicts to one client, until it leaves. */
final class Watch {
    /** A client that has left shows only when it is written to. */
    private static final Duration HEARTBEAT = Duration.ofSeconds(1);

    private final Running daemon;
    private final Predicate<Peer> peers;
    private final @Nullable Prefix within;
    private final boolean sessions;
    private final boolean routes;

    /** The name is a neighbour's, or empty for all. */
    Watch(Running daemon, Json request, String name) {
        this.daemon = daemon;
        this.peers = peer ->
                name.isEmpty() || peer.name().equals(name) || peer.entry().equals(name);
        this.within = request.get("prefix").isNull()
                ? null
                : Prefix.parse(request.get("prefix").text());
        this.sessions = within == null;
        this.routes = !request.get("sessions").isTrue();
    }

    void run(Reply reply) {
        try (ChangeFeed feed = new ChangeFeed(daemon.speaker().pipeline(), daemon.clock(), peers, this::isNews)) {
            reply.add(event("watching", daemon.clock().instant()));
            while (!daemon.isStopping()) {
                ChangeFeed.Change change = feed.next(Duration.ZERO);
                if (change == null) {
                    long missed = feed.takeMissed();
                    if (missed > 0) {
                        reply.add(event("missed", daemon.clock().instant()).put("count", missed));
                    }
                    reply.flush();
                    change = feed.next(HEARTBEAT);
                }
                if (change instanceof ChangeFeed.OfRoute route) {
                    reply.add(describe(route));
                } else if (sessions && change instanceof ChangeFeed.OfSession session) {
                    reply.add(describe(session));
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** A new route is news only if something is wrong with it. */
    private boolean isNews(ChangeFeed.OfRoute change) {
        PathView path = change.path();
        PathWatcher.Judgement before = change.before();
        if (!routes || (within != null && !within.covers(path.prefix()))) {
            return false;
        }
        for (Check check : Tags.POLICY_CHECKS) {
            Verdict now = check.in(path.verdicts());
            if (before == null ? now == Verdict.INVALID : now != check.in(before.verdicts())) {
                return true;
            }
        }
        return !Objects.equals(path.rejection(), before == null ? null : before.rejection());
    }

    private static Json describe(ChangeFeed.OfSession change) {
        Ending ending = change.ending();
        Peer peer = change.peer();
        return event("session", change.time())
                .put("neighbor", peer.name())
                .put("address", peer.address())
                .putUnsigned("asn", peer.asn())
                .put("state", ending == null ? "established" : "down")
                .put("cause", ending == null ? null : ending.cause());
    }

    private Json describe(ChangeFeed.OfRoute change) {
        PathView path = change.path();
        PathWatcher.Judgement before = change.before();
        Json json = event("route", change.time())
                .put("neighbor", path.peer().name())
                .put("prefix", path.prefix())
                .put("as_path_text", path.attributes().path());
        return judgement(json, path, path.verdicts(), path.rejection())
                .put(
                        "was",
                        before == null ? null : judgement(Json.object(), path, before.verdicts(), before.rejection()));
    }

    private Json judgement(Json json, PathView path, int verdicts, @Nullable Reason rejection) {
        daemon.settings()
                .checks()
                .forEach(check -> json.put(check.name(), SignatureValidator.word(check, verdicts, path.received())));
        return json.put("rejected", rejection == null ? null : rejection.code())
                .put("rejected_text", rejection == null ? null : rejection.text());
    }

    private static Json event(String kind, Instant time) {
        return Json.object().put("time", time.truncatedTo(ChronoUnit.MILLIS)).put("event", kind);
    }
}
