package org.pathseal.bgp.policy;

import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;

/** A route on its way through a policy. One thread owns it. */
public final class Draft {
    final Prefix prefix;
    final Peer source;
    Attributes attributes;
    int verdicts;
    /** How often a rule asked for the path to be prepended. */
    int prepends;
    /** A rule chose the next hop, so nothing else may. */
    boolean nextHopChosen;

    @Nullable
    Reason rejection;

    Draft(Prefix prefix, Peer source, Attributes attributes, int verdicts) {
        this.prefix = prefix;
        this.source = source;
        this.attributes = attributes;
        this.verdicts = verdicts;
    }

    Draft copy() {
        Draft copy = new Draft(prefix, source, attributes, verdicts);
        copy.prepends = prepends;
        copy.nextHopChosen = nextHopChosen;
        return copy;
    }

    public Attributes attributes() {
        return attributes;
    }

    public int verdicts() {
        return verdicts;
    }

    public @Nullable Reason rejection() {
        return rejection;
    }

    /** The first reason stands. */
    void reject(@Nullable Reason reason) {
        if (rejection == null) {
            rejection = reason;
        }
    }
}
