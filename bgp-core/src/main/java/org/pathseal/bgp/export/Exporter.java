package org.pathseal.bgp.export;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.ExportFilter;
import org.pathseal.bgp.policy.Route;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.bgp.wire.RouteRefresh;
import org.pathseal.bgp.wire.UpdateTemplate;

/**
 * Keeps every session of one family up to date with the table.
 *
 * <p>A new session starts with the whole table as its {@link Backlog}, and is caught up at its own pace. A refresh, a
 * change of filter and a first dump that needs signatures are a walk over the table for a passing group, which then
 * joins the lasting group of its filter. Sessions that wait for the same walk share it. A walk never waits for a socket;
 * a member that cannot keep up gets a backlog.
 */
public final class Exporter {
    /** How many prefixes are handled before the RIB thread looks for other work. */
    public static final int SLICE = 2048;

    private final Rib rib;
    private final Dispatcher dispatcher;
    private final SliceCache cache;
    private final Executor ribThread;
    private final Map<Session, Member> members = new HashMap<>();
    private final Allowance allowance = new Allowance(members::size);
    private final Map<ExportFilter, Group> groups = new LinkedHashMap<>();
    private final Set<Member> awaitingWalk = new LinkedHashSet<>();
    private final Set<Member> readyToCatchUp = new LinkedHashSet<>();
    private @Nullable Walk walk;
    private boolean held;

    private record Walk(Group group, boolean refresh, byte @Nullable [] marker) {}

    public Exporter(Rib rib, Executor signers, Executor ribThread) {
        this.rib = rib;
        this.dispatcher = new Dispatcher(rib.family(), signers);
        this.cache = new SliceCache(rib);
        this.ribThread = ribThread;
    }

    /** Adds a session, or changes its filter. If it is to freeze, a change stops its output until {@link #thaw}. */
    public void setFilter(Session session, ExportFilter filter, boolean freeze) {
        Member member = members.computeIfAbsent(session, key -> new Member(session, filter));
        if (freeze && member.group != null && !member.wanted.equals(filter)) {
            flush();
            member.frozen = true;
            member.backlog = member.backlog != null ? member.backlog : new Backlog(rib);
        }
        member.wanted = filter;
        review(member);
    }

    /** Sends the frozen sessions the outcome of what they missed, and none of the steps on the way to it. */
    public void thaw() {
        for (Member member : members.values()) {
            if (member.frozen) {
                member.frozen = false;
                readyToCatchUp.add(member);
            }
        }
    }

    public void remove(Session session) {
        Member member = members.remove(session);
        if (member != null) {
            leaveGroup(member);
            awaitingWalk.remove(member);
            readyToCatchUp.remove(member);
            if (member.backlog != null) {
                member.backlog.abandon();
                member.backlog = null;
            }
        }
    }

    /** Sends everything again. Requests that come before the dump starts are answered by it. */
    public void refresh(Session session) {
        Member member = members.get(session);
        if (member != null) {
            member.refreshWanted = true;
            review(member);
        }
    }

    /** While held, new sessions get nothing, not even End-of-RIB. */
    public void setHeld(boolean newHeld) {
        held = newHeld;
        members.values().forEach(this::review);
    }

    /** The same for one session. */
    public void setHeld(Session session, boolean newHeld) {
        Member member = members.get(session);
        if (member != null) {
            member.held = newHeld;
            review(member);
        }
    }

    /** True once its End-of-RIB has been queued, or if it does not carry this family. */
    public boolean hasBeenSentTable(Session session) {
        Member member = members.get(session);
        return member == null || (member.group != null && member.marker == null && !isWalking(member));
    }

    private boolean isWalking(Member member) {
        return walk != null && walk.group().equals(member.group);
    }

    /** Gives a session without ADD-PATH what it should hold for a prefix, after something else was announced to it for that. */
    public void restore(Session session, Prefix prefix) {
        flush();
        Member member = members.get(session);
        if (member == null) {
            return;
        }
        int prefixId = rib.idOf(prefix);
        if (member.backlog != null
                || isWalking(member)
                || (prefixId != Rib.NONE
                        && deliveries(session, rib.routes(prefixId), false).stream()
                                .anyMatch(delivery -> delivery.attributes() != null))) {
            refresh(session);
        } else {
            member.send(UpdateTemplate.withdrawing(rib.family(), member.wanted.dialect())
                    .encode(List.of(Nlri.of(prefix))));
        }
    }

    public int sent(Session session) {
        Member member = members.get(session);
        return member == null ? 0 : member.sent;
    }

    public boolean isLagging(Session session) {
        Member member = members.get(session);
        return member != null && member.backlog != null;
    }

    public int groupCount() {
        return groups.size();
    }

    /** True while a session is still under a filter that was replaced. */
    public boolean isRefiltering() {
        return (walk != null && walk.marker() == null && !walk.refresh())
                || members.values().stream().anyMatch(member -> member.group != null && member.awaitsNewFilter());
    }

    /** Empty if the session does not carry this family, or has been sent nothing yet. */
    public List<Delivery> deliveries(Session session, Route[] routes, boolean explain) {
        Member member = members.get(session);
        return member == null || member.group == null ? List.of() : Delivery.of(routes, member, explain);
    }

    /** Queues the table's changes. They may wait in the outboxes until {@link #wakeSessions}. */
    public void flush() {
        if (rib.pendingChanges() == 0) {
            return;
        }
        List<Group> active = new ArrayList<>(groups.values());
        if (walk != null) {
            active.add(walk.group());
        }
        active.forEach(group -> group.begin(readyToCatchUp::add));
        rib.drainChanges((prefixId, before, after) -> {
            cache.changed(prefixId);
            for (int i = 0; i < active.size(); i++) {
                active.get(i).changed(prefixId, before, after);
            }
        });
        active.forEach(Group::finish);
    }

    public void wakeSessions() {
        members.values().forEach(member -> member.outbox.flush());
    }

    /** Does one slice of walking and one of catching up. Returns false if there was nothing to do. */
    public boolean work() {
        if (walk == null && awaitingWalk.isEmpty() && readyToCatchUp.isEmpty()) {
            return false;
        }
        flush();
        List.copyOf(awaitingWalk).stream()
                .filter(member -> member.group == null && !Group.isSigned(member.wanted))
                .forEach(this::admit);
        if (walk == null && !awaitingWalk.isEmpty()) {
            walk = startWalk();
        }
        if (walk != null) {
            step(walk);
        }
        if (!readyToCatchUp.isEmpty()) {
            catchUp(readyToCatchUp.iterator().next());
        }
        return true;
    }

    private void review(Member member) {
        Group group = member.group;
        if (isWalking(member)) {
            return; // it is reviewed when the walk ends
        }
        // A refresh waits until the member has caught up, which also keeps it behind End-of-RIB (RFC 7313 section 4).
        boolean due = group == null
                ? !held && !member.held
                : member.awaitsNewFilter() || (member.refreshWanted && member.backlog == null);
        if (due) {
            awaitingWalk.add(member);
        } else {
            awaitingWalk.remove(member);
        }
    }

    private void admit(Member member) {
        awaitingWalk.remove(member);
        lastingGroup(member.wanted).add(member);
        member.refreshWanted = false;
        member.backlog = new Backlog(rib);
        member.backlog.addAll();
        member.marker = Messages.endOfRib(rib.family());
        readyToCatchUp.add(member);
    }

    private Group lastingGroup(ExportFilter filter) {
        return groups.computeIfAbsent(filter, key -> new Group(rib, dispatcher, cache, allowance, key));
    }

    private Walk startWalk() {
        Member first = awaitingWalk.iterator().next();
        Group from = first.group;
        ExportFilter filter = first.wanted;
        boolean refresh = from != null && from.filter().equals(filter);
        boolean enhanced = first.session.negotiated().enhancedRefresh();
        Group passing = new Group(rib, dispatcher, cache, allowance, filter);
        passing.startWalk(from == null ? null : from.filter());
        for (Member member : List.copyOf(awaitingWalk)) {
            if (Objects.equals(member.group, from)
                    && member.wanted.equals(filter)
                    && (!refresh || member.session.negotiated().enhancedRefresh() == enhanced)) {
                awaitingWalk.remove(member);
                leaveGroup(member);
                passing.add(member);
                member.refreshWanted &= from != null && !refresh;
                if (refresh && enhanced) {
                    member.send(new RouteRefresh(rib.family(), RouteRefresh.Subtype.BEGIN).encode());
                }
            }
        }
        if (from == null) {
            return new Walk(passing, false, Messages.endOfRib(rib.family()));
        }
        return new Walk(
                passing,
                refresh,
                refresh && enhanced ? new RouteRefresh(rib.family(), RouteRefresh.Subtype.END).encode() : null);
    }

    private void step(Walk current) {
        Group passing = current.group();
        passing.begin(readyToCatchUp::add);
        boolean done = passing.members().isEmpty() || passing.walk(SLICE, current.refresh());
        passing.finish();
        passing.members().forEach(member -> member.outbox.flush());
        if (!done) {
            return;
        }
        walk = null;
        for (Member member : List.copyOf(passing.members())) {
            lastingGroup(passing.filter()).add(member);
            byte[] marker = current.marker();
            if (marker != null && member.backlog == null) {
                member.send(marker);
            } else if (marker != null && member.backlog != null) {
                member.marker = marker;
                member.backlog.restartSweep();
            }
            review(member);
        }
    }

    private void catchUp(Member member) {
        readyToCatchUp.remove(member);
        Backlog backlog = member.backlog;
        if (backlog == null || member.frozen || !member.outbox.isOpen()) {
            return;
        }
        if (!member.outbox.hasRoom(() -> ribThread.execute(() -> readyToCatchUp.add(member)))) {
            return;
        }
        if (requireNonNull(member.group).catchUp(member, backlog, SLICE)) {
            if (member.marker != null) {
                member.send(member.marker);
                member.marker = null;
            }
            member.backlog = backlog.isEmpty() ? null : backlog;
            review(member);
        }
        member.outbox.flush();
        if (member.backlog != null) {
            readyToCatchUp.add(member);
        }
    }

    private void leaveGroup(Member member) {
        Group group = member.group;
        if (group != null) {
            group.remove(member);
            if (group.members().isEmpty()) {
                groups.remove(group.filter(), group);
                cache.forget(group);
            }
        }
    }
}
