package org.pathseal.bgp.rib;

import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.pathseal.bgp.policy.Route;

/** Picks the best of some routes by elimination, so that their order never matters. One thread uses an instance. */
public final class Decision {
    private static final Step[] STEPS = Step.values();

    private final int ownAsn;
    private final BiConsumer<Route, Step> onLoss;
    private final List<Route> kept = new ArrayList<>();
    private final Int2ObjectOpenHashMap<Route> lowestMedByAs = new Int2ObjectOpenHashMap<>();
    private boolean medMattered;

    public Decision(int ownAsn) {
        this(ownAsn, (route, step) -> {});
    }

    /** Tells the listener the step at which each loser goes. */
    public Decision(int ownAsn, BiConsumer<Route, Step> onLoss) {
        this.ownAsn = ownAsn;
        this.onLoss = onLoss;
    }

    /** The list must not be empty, and is used up. */
    public Route best(List<Route> routes) {
        medMattered = false;
        for (int i = 0; routes.size() > 1; i++) {
            Step step = STEPS[i];
            Route lowest = routes.get(0);
            lowestMedByAs.clear();
            for (Route route : routes) {
                if (step == Step.MED) {
                    lowestMedByAs.merge(neighborAs(route), route, (a, b) -> step.compare(a, b) <= 0 ? a : b);
                } else if (step.compare(route, lowest) < 0) {
                    lowest = route;
                }
            }
            kept.clear();
            for (Route route : routes) {
                if (step.compare(route, step == Step.MED ? lowestMedByAs.get(neighborAs(route)) : lowest) == 0) {
                    kept.add(route);
                } else {
                    medMattered |= step == Step.MED;
                    onLoss.accept(route, step);
                }
            }
            routes.clear();
            routes.addAll(kept);
        }
        return routes.get(0);
    }

    /** True if the last decision removed a route by MED. Only then can taking away a loser change the winner. */
    public boolean medMattered() {
        return medMattered;
    }

    private int neighborAs(Route route) {
        int first = route.attributes().path().first();
        return first == 0 ? ownAsn : first;
    }
}
