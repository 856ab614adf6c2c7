package org.pathseal.bgp.export;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.ExportFilter;
import org.pathseal.bgp.policy.Route;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Nlri;

/**
 * The sessions that share an export filter. Nothing is stored for a member that keeps up: what it holds follows from a
 * prefix's routes as they were, and what it needs from the routes as they are.
 */
final class Group {
    private final Rib rib;
    private final Dispatcher dispatcher;
    private final SliceCache cache;
    private final Allowance allowance;
    private final Advertiser advertiser;
    private final boolean addPath;
    private final Roster roster = new Roster();
    private final Offers before;
    private final Offers after;
    private final IntArrayList lanes = new IntArrayList();
    private final IntArrayList heldLanes = new IntArrayList();
    private final List<Member> exceptions = new ArrayList<>();
    private final List<Member> excluded = new ArrayList<>();
    private final List<Member> inStep = new ArrayList<>();
    private final List<Member> lagging = new ArrayList<>();
    private final Consumer<Member> noteException = this::noteException;
    private Consumer<Member> startedLagging = member -> {};
    private Batch shared = new Batch();
    /** What the members' own batches hold together. */
    private long ownOctets;

    private long sharedLimit;
    private long unsharedLimit;
    private int sharedDelta;
    private long comparison;

    /** During a walk, prefixes from this id on are still under {@link #former}, or if that is null, not sent yet. */
    private int walkCursor = Integer.MAX_VALUE;

    private @Nullable Advertiser former;

    Group(Rib rib, Dispatcher dispatcher, SliceCache cache, Allowance allowance, ExportFilter filter) {
        this.allowance = allowance;
        this.cache = cache;
        this.rib = rib;
        this.dispatcher = dispatcher;
        this.advertiser = new Advertiser(filter);
        this.addPath = !filter.dialect().addPath().isEmpty();
        this.before = new Offers(filter.policy().router().asn());
        this.after = new Offers(filter.policy().router().asn());
    }

    ExportFilter filter() {
        return advertiser.filter();
    }

    Collection<Member> members() {
        return roster.all();
    }

    void add(Member member) {
        member.group = this;
        member.exceptionalIn = -1;
        roster.add(member);
    }

    void remove(Member member) {
        member.group = null;
        roster.remove(member);
    }

    /** Starts to move the members here from another filter, or from having nothing. */
    void startWalk(@Nullable ExportFilter from) {
        former = from == null ? null : new Advertiser(from);
        walkCursor = 1;
    }

    /** Moves some more prefixes under this group's filter. Returns true when all are. */
    boolean walk(int count, boolean resendEverything) {
        int end = Math.min(rib.prefixIdLimit(), walkCursor + count);
        for (; walkCursor < end; walkCursor++) {
            Route[] routes = rib.routes(walkCursor);
            if (routes.length > 0) {
                before.load(routes, former);
                after.load(routes, advertiser);
                compare(walkCursor, routes[0].prefix(), resendEverything);
            }
        }
        return walkCursor >= rib.prefixIdLimit();
    }

    /** Opens a batch, and tells the listener of each member that starts to lag. */
    void begin(Consumer<Member> listener) {
        startedLagging = listener;
        sharedLimit = allowance.inGroupOf(roster.all().size());
        unsharedLimit = allowance.unshared();
        inStep.clear();
        lagging.clear();
        for (Member member : roster.all()) {
            if (member.backlog == null
                    && (member.outbox.waiting() > sharedLimit || member.unsharedWaiting() > unsharedLimit)) {
                member.backlog = new Backlog(rib);
                startedLagging.accept(member);
            }
            (member.backlog == null ? inStep : lagging).add(member);
        }
    }

    void changed(int prefixId, Route[] was, Route[] now) {
        if (was.length + now.length > 0) {
            before.load(was, advertiserFor(prefixId));
            after.load(now, advertiserFor(prefixId));
            compare(prefixId, (now.length > 0 ? now : was)[0].prefix(), false);
        }
    }

    /** Sends the batch. */
    void finish() {
        Dialect dialect = filter().dialect();
        if (!inStep.isEmpty()) {
            dispatcher.dispatch(shared, dialect, inStep);
        }
        for (Member member : inStep) {
            member.sent += sharedDelta;
            member.unshared += shared.signedOctets();
            if (member.ownBatch != null) {
                member.unshared += member.ownBatch.octets();
                dispatcher.dispatch(member.ownBatch, dialect, List.of(member));
                member.ownBatch = null;
            }
        }
        shared = new Batch();
        sharedDelta = 0;
        ownOctets = 0;
    }

    private void compare(int prefixId, Prefix prefix, boolean resend) {
        findLanes();
        for (int i = 0; i < lanes.size(); i++) {
            compareLane(prefixId, prefix, lanes.getInt(i), resend);
        }
        // A full batch is sent early, so that members who cannot take more start to lag before more is encoded.
        if (shared.octets() > sharedLimit
                || ownOctets + shared.signedOctets() * inStep.size() > unsharedLimit * inStep.size()) {
            finish();
            begin(startedLagging);
        }
    }

    private void compareLane(int prefixId, Prefix prefix, int lane, boolean resend) {
        comparison++;
        exceptions.clear();
        excluded.clear();
        before.findExceptions(lane, roster, noteException);
        after.findExceptions(lane, roster, noteException);
        Advert was = before.pick(null, lane);
        Advert now = after.pick(null, lane);
        Nlri nlri = new Nlri(prefix, lane);
        for (Member member : exceptions) {
            Advert had = before.pick(member, lane);
            Advert gets = after.pick(member, lane);
            boolean needed = mustSend(had, gets, resend);
            if (member.backlog == null) {
                excluded.add(member);
                member.sent += count(gets) - count(had) - count(now) + count(was);
                if (needed) {
                    addToOwnBatch(member, gets, nlri);
                }
            } else if (needed) {
                missed(member, member.backlog, prefixId);
            }
        }
        sharedDelta += count(now) - count(was);
        if (mustSend(was, now, resend)) {
            if (excluded.size() < inStep.size()) {
                shared.add(now, excluded, nlri);
            }
            for (Member member : lagging) {
                if (member.exceptionalIn != comparison) {
                    missed(member, requireNonNull(member.backlog), prefixId);
                }
            }
        }
    }

    private void noteException(Member member) {
        if (member.exceptionalIn != comparison) {
            member.exceptionalIn = comparison;
            exceptions.add(member);
        }
    }

    private void missed(Member member, Backlog backlog, int prefixId) {
        if (!backlog.has(prefixId)) {
            heldLanes.clear();
            for (int i = 0; i < lanes.size(); i++) {
                if (before.pick(member, lanes.getInt(i)) != null) {
                    heldLanes.add(lanes.getInt(i));
                }
            }
            backlog.add(prefixId, heldLanes);
        }
    }

    /** Sends a lagging member the present state of some prefixes that it missed. Returns true at the end of a sweep. */
    boolean catchUp(Member member, Backlog backlog, int count) {
        int slice = backlog.lackedSlice();
        if (slice >= 0 && roster.all().size() > 1 && walkCursor == Integer.MAX_VALUE && !isSigned(filter())) {
            cache.slice(this, advertiser, slice).send(member, backlog);
        }
        Batch batch = new Batch();
        int prefixId = 0;
        if (slice >= 0 && backlog.isAtNewSlice()) {
            return false;
        }
        before.load(new Route[0], null);
        for (int done = 0; done < count && (prefixId = backlog.next()) >= 0; done++) {
            int[] held = backlog.heldLanes(prefixId);
            after.load(rib.routes(prefixId), advertiserFor(prefixId));
            findLanes();
            for (int lane : held) {
                if (!lanes.contains(lane)) {
                    lanes.add(lane);
                }
            }
            for (int i = 0; i < lanes.size(); i++) {
                int lane = lanes.getInt(i);
                Advert gets = after.pick(member, lane);
                if (gets != null || IntArrayList.wrap(held).contains(lane)) {
                    batch.add(gets, List.of(), new Nlri(rib.prefix(prefixId), lane));
                    member.sent += count(gets);
                }
            }
            member.sent -= held.length;
            backlog.remove(prefixId);
            if (backlog.isAtNewSlice() || batch.octets() > allowance.inGroupOf(1)) {
                break;
            }
        }
        dispatcher.dispatch(batch, filter().dialect(), List.of(member));
        return prefixId < 0;
    }

    /** Signatures are made for each AS, so there are no bytes to keep. */
    static boolean isSigned(ExportFilter filter) {
        return !filter.dialect().bgpsec().isEmpty() && filter.policy().signer() != null;
    }

    private void findLanes() {
        lanes.clear();
        if (addPath) {
            after.addLanes(lanes);
            before.addLanes(lanes);
        } else {
            lanes.add(Offers.BEST);
        }
    }

    private @Nullable Advertiser advertiserFor(int prefixId) {
        return prefixId < walkCursor ? advertiser : former;
    }

    private void addToOwnBatch(Member member, @Nullable Advert advert, Nlri nlri) {
        if (member.ownBatch == null) {
            member.ownBatch = new Batch();
        }
        ownOctets -= member.ownBatch.octets();
        member.ownBatch.add(advert, List.of(), nlri);
        ownOctets += member.ownBatch.octets();
    }

    private static boolean mustSend(@Nullable Advert had, @Nullable Advert gets, boolean resend) {
        return (resend && gets != null) || !Objects.equals(had, gets);
    }

    private static int count(@Nullable Advert advert) {
        return advert == null ? 0 : 1;
    }
}
