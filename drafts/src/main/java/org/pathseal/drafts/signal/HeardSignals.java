package org.pathseal.drafts.signal;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.drafts.common.Origination;
import org.pathseal.drafts.common.Rejudging;

/** The signals that one neighbour has sent. It runs on the RIB thread. */
final class HeardSignals {
    /** Signals for one prefix are told apart by path identifier, and a neighbour could send any number for one origin. */
    private static final int MAX_FOR_A_CLAIM = 8;

    private final Peer peer;
    private final SignalValidator validator;
    private final Rejudging rejudging;

    /** Marked signals without a path identifier, which last until they are retracted by name. */
    private final Set<Origination> standing = new HashSet<>();

    /** Any other, which lasts like a route: until it is withdrawn or replaced. */
    private final Map<Nlri, Origination> slots = new HashMap<>();

    private final Map<Origination, Integer> slotsByClaim = new HashMap<>();

    HeardSignals(Peer peer, SignalValidator validator, Rejudging rejudging) {
        this.peer = peer;
        this.validator = validator;
        this.rejudging = rejudging;
    }

    void setStanding(Origination claim, boolean invalid) {
        if (invalid ? count() < Evaluator.MAX_SIGNALS && standing.add(claim) : standing.remove(claim)) {
            changed(claim, invalid);
        }
    }

    void put(Nlri nlri, Origination claim) {
        if (!claim.equals(slots.get(nlri))) {
            clear(nlri);
            if (count() < Evaluator.MAX_SIGNALS && slotsByClaim.getOrDefault(claim, 0) < MAX_FOR_A_CLAIM) {
                slots.put(nlri, claim);
                slotsByClaim.merge(claim, 1, Integer::sum);
                changed(claim, true);
            }
        }
    }

    void clear(Nlri nlri) {
        Origination old = slots.remove(nlri);
        if (old != null) {
            slotsByClaim.computeIfPresent(old, (claim, count) -> count == 1 ? null : count - 1);
            changed(old, false);
        }
    }

    void clearAll() {
        List.copyOf(standing).forEach(claim -> setStanding(claim, false));
        List.copyOf(slots.keySet()).forEach(this::clear);
    }

    private void changed(Origination claim, boolean added) {
        if (added) {
            validator.add(claim, peer);
        } else {
            validator.remove(claim, peer);
        }
        rejudging.touch(claim.prefix());
    }

    int count() {
        return standing.size() + slots.size();
    }
}
