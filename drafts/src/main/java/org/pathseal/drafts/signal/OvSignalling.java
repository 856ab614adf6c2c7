package org.pathseal.drafts.signal;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.pipeline.ExtensionAccess;
import org.pathseal.bgp.pipeline.ExtensionHandler;
import org.pathseal.bgp.pipeline.Pipeline;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.rib.PathWatcher;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.values.Router;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.drafts.common.Malformed;
import org.pathseal.drafts.common.Origination;
import org.pathseal.drafts.common.Rejudging;
import org.pathseal.input.Json;
import org.pathseal.rov.OriginValidator;
import org.pathseal.rov.VrpTable;

/** Both roles of origin validation signalling, on every session that agreed on it. Its state belongs to the RIB thread. */
public final class OvSignalling implements ExtensionHandler, PathWatcher {
    public static final String NAME = "ov-signal";

    private record Party(Evaluator told, HeardSignals heard) {}

    private final ExtensionAccess access;
    private final Supplier<VrpTable> vrps;
    private final Supplier<Router> router;
    private final SignalValidator validator = new SignalValidator();
    private final Rejudging rejudging;
    private final Malformed malformed = new Malformed(NAME);
    private final Map<IpAddress, Party> parties = new ConcurrentHashMap<>();

    /** The VRPs must be at least as new as those in the pipeline. */
    public OvSignalling(Pipeline pipeline, Supplier<VrpTable> vrps, Supplier<Router> router) {
        this.access = new ExtensionAccess(pipeline);
        this.vrps = vrps;
        this.router = router;
        this.rejudging = new Rejudging(pipeline, validator);
    }

    public Rejudging verdicts() {
        return rejudging;
    }

    public long malformed() {
        return malformed.count();
    }

    /** How many signals stand towards a neighbour and from it, if it has agreed on them. A count may be a moment old. */
    public Optional<Json> counts(IpAddress neighbor) {
        return Optional.ofNullable(parties.get(neighbor))
                .map(party -> Json.object()
                        .put("sent", party.told().count())
                        .put("received", party.heard().count()));
    }

    public void vrpsChanged() {
        access.inOrder(() -> parties.values().forEach(party -> party.told().retractUnless(this::isInvalid)));
    }

    /** Only our own VRPs count here, so that two speakers cannot keep each other's signals alive. */
    private boolean isInvalid(Origination claim) {
        return claim.under(vrps.get()) == Verdict.INVALID;
    }

    @Override
    public String extension() {
        return NAME;
    }

    @Override
    public void up(Session session) {
        if (session.negotiated().has(NAME)) {
            parties.put(
                    session.peer().address(),
                    new Party(new Evaluator(session, access), new HeardSignals(session.peer(), validator, rejudging)));
        }
    }

    @Override
    public void down(Session session) {
        Party party = parties.remove(session.peer().address());
        if (party != null) {
            party.heard().clearAll();
        }
    }

    @Override
    public void announced(Rib rib, int path) {
        if (OriginValidator.CHECK.in(rib.verdicts(path)) == Verdict.INVALID) {
            Party party = parties.get(rib.sender(path).peer().address());
            if (party != null && isInvalid(Origination.of(rib.announcement(path)))) {
                party.told().signal(rib.announcement(path), router.get());
            }
        }
    }

    @Override
    public void judged(Rib rib, int path, @Nullable Judgement before) {
        if (before != null) {
            announced(rib, path);
        }
    }

    @Override
    public boolean takes(Session session, Attributes attributes, List<Nlri> all, Rib table) {
        Party party = parties.get(session.peer().address());
        if (party == null) {
            return false;
        }
        int state = SignalForm.state(attributes);
        boolean marked = SignalForm.isMarked(attributes, session.peer(), router.get());
        if (marked && state > SignalForm.INVALID) {
            malformed.report(session, "it has the unknown state " + state);
            return true;
        }
        for (Nlri nlri : all) {
            Origination claim = Origination.of(new Announcement(nlri.prefix(), attributes, session.peer()));
            if (marked && nlri.pathId() == 0) {
                party.heard().setStanding(claim, state == SignalForm.INVALID);
            } else if (state == SignalForm.INVALID && isOurs(attributes, nlri.prefix(), session.peer(), table)) {
                party.heard().put(nlri, claim);
            } else {
                party.heard().clear(nlri);
            }
        }
        return marked;
    }

    /** True if it is a route of ours that has come back: it has looped, leads to us, or has a path and next hop that we hold. */
    private boolean isOurs(Attributes attributes, Prefix prefix, Peer from, Rib table) {
        if (SignalForm.hasLooped(attributes, from, router.get())
                || attributes.nextHop().address().equals(from.localAddress())) {
            return true;
        }
        int prefixId = attributes.has(Attribute.ORIGINATOR_ID) ? Rib.NONE : table.idOf(prefix);
        for (int path = prefixId == Rib.NONE ? Rib.NONE : table.firstPath(prefixId);
                path != Rib.NONE;
                path = table.nextPath(path)) {
            Attributes held = table.received(path);
            if (table.sender(path).peer().relation() != Relation.INTERNAL
                    && !table.sender(path).peer().address().equals(from.address())
                    && held.path().equals(attributes.path())
                    && held.nextHop().address().equals(attributes.nextHop().address())) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void withdrawn(Session session, List<Nlri> nlri) {
        Party party = parties.get(session.peer().address());
        if (party != null) {
            nlri.forEach(party.heard()::clear);
        }
    }
}
