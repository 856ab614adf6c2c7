package org.pathseal.bgp.export;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Audience;
import org.pathseal.bgp.policy.ExportFilter;
import org.pathseal.bgp.policy.Route;
import org.pathseal.bgp.rib.Decision;
import org.pathseal.bgp.values.IpAddress;

/**
 * The routes of one prefix that a group may be sent, and which of them each member gets. A lane is one thing that a
 * receiver can hold for a prefix: the single best route, or with ADD-PATH the route of one path identifier.
 */
final class Offers {
    static final int BEST = 0;
    private static final int NOTHING = -1;

    private final List<Route> routes = new ArrayList<>();
    private final List<Advert> adverts = new ArrayList<>();
    private final List<Route> contenders = new ArrayList<>();
    private final Decision decision;
    /** For each route on offer, its place among the candidates. */
    private final IntArrayList places = new IntArrayList();

    private Route[] loaded = {};
    private @Nullable Advertiser loadedBy;
    /** The place of the one candidate that may be sent, or NOTHING if any may be. */
    private int only = NOTHING;

    private int usualBest;
    private boolean medMattered;
    private boolean mixedTiers;

    Offers(int ownAsn) {
        this.decision = new Decision(ownAsn);
    }

    /** A null advertiser offers nothing. */
    void load(Route[] candidates, @Nullable Advertiser advertiser) {
        boolean alike = advertiser != null && isLikeLoaded(candidates, advertiser);
        loaded = candidates;
        loadedBy = advertiser;
        if (alike) {
            for (int i = 0; i < routes.size(); i++) {
                routes.set(i, candidates[places.getInt(i)]);
            }
            return;
        }
        places.clear();
        routes.clear();
        adverts.clear();
        mixedTiers = false;
        only = advertiser == null || hasChoice(advertiser.filter()) ? NOTHING : ourBest(candidates, advertiser);
        for (int i = 0; advertiser != null && i < candidates.length; i++) {
            Advert advert = only == NOTHING || i == only ? advertiser.advertFor(candidates[i]) : null;
            if (advert != null) {
                routes.add(candidates[i]);
                adverts.add(advert);
                places.add(i);
                mixedTiers |= tier(adverts.size() - 1) != tier(0);
            }
        }
        usualBest = best(null);
        medMattered = contenders.size() == 1 && decision.medMattered();
    }

    private static boolean hasChoice(ExportFilter filter) {
        return filter.policy().safeguards().runnerUp()
                || !filter.dialect().addPath().isEmpty();
    }

    /**
     * The place of the route that we use ourselves, which is the only one that a plain speaker may send (RFC 4271 section
     * 9.1.3). An export mode that goes by verdicts first sets aside the routes that it would never send.
     */
    private int ourBest(Route[] candidates, Advertiser advertiser) {
        contenders.clear();
        int lowest = Integer.MAX_VALUE;
        for (Route route : candidates) {
            int rank = advertiser.rankByVerdict(route);
            if (rank < lowest) {
                contenders.clear();
                lowest = rank;
            }
            if (rank == lowest) {
                contenders.add(route);
            }
        }
        return contenders.isEmpty() ? NOTHING : Arrays.asList(candidates).indexOf(decision.best(contenders));
    }

    /** The route that keeps all others from being sent, if the group gets our best route or none. */
    @Nullable
    Route onlyRoute() {
        return only == NOTHING ? null : loaded[only];
    }

    /** The prefixes of one UPDATE mostly have the same routes, and then one decision serves them all. */
    private boolean isLikeLoaded(Route[] candidates, Advertiser advertiser) {
        boolean alike = advertiser.equals(loadedBy) && candidates.length == loaded.length;
        for (int i = 0; alike && i < candidates.length; i++) {
            Route route = candidates[i];
            alike = advertiser.treatsAlike(loaded[i], route)
                    && loaded[i].pathId() == route.pathId()
                    && loaded[i].prefix().octets() == route.prefix().octets();
        }
        return alike;
    }

    /** What a member gets in a lane. The null member is one that no route names or comes from. */
    @Nullable
    Advert pick(@Nullable Member member, int lane) {
        int index = indexFor(member, lane);
        if (index == NOTHING) {
            return null;
        }
        return member == null ? adverts.get(index) : adverts.get(index).forAs(member.asn);
    }

    @Nullable
    Route routeFor(Member member, int lane) {
        int index = indexFor(member, lane);
        return index == NOTHING ? null : routes.get(index);
    }

    /** Adds the path identifiers on offer. */
    void addLanes(IntArrayList lanes) {
        for (Route route : routes) {
            if (!lanes.contains(route.id())) {
                lanes.add(route.id());
            }
        }
    }

    /** Names every member that may get something else than the null member, working from the routes alone. */
    void findExceptions(int lane, Roster roster, Consumer<Member> found) {
        for (int i = 0; i < routes.size(); i++) {
            Audience audience = adverts.get(i).outgoing().audience();
            if (matters(i, lane)) {
                IpAddress source = routes.get(i).peer().address();
                IpAddress nextHop = adverts.get(i).thirdParty();
                roster.ifAt(source, found);
                if (nextHop != null && !nextHop.equals(source)) {
                    roster.ifAt(nextHop, found);
                }
                roster.forEachIn(audience.named(), found);
                roster.forEachIn(audience.singledOut(), found);
            }
        }
    }

    /** The same for members that are not there yet: adds their ASes, and the hashes of their addresses. */
    void nameExceptions(int lane, IntArrayList names) {
        for (int i = 0; i < routes.size(); i++) {
            if (matters(i, lane)) {
                Audience audience = adverts.get(i).outgoing().audience();
                IpAddress source = routes.get(i).peer().address();
                IpAddress nextHop = adverts.get(i).thirdParty();
                names.add(source.hashCode());
                if (nextHop != null && !nextHop.equals(source)) {
                    names.add(nextHop.hashCode());
                }
                names.addElements(names.size(), audience.named());
                names.addElements(names.size(), audience.singledOut());
            }
        }
    }

    private boolean matters(int index, int lane) {
        return lane == BEST
                ? index == usualBest
                        || medMattered
                        || !adverts.get(index).outgoing().audience().open()
                : routes.get(index).id() == lane || mixedTiers;
    }

    private int indexFor(@Nullable Member member, int lane) {
        if (lane == BEST) {
            return member == null ? usualBest : best(member);
        }
        int index = indexOf(lane);
        boolean gets = index != NOTHING && isFor(index, member) && (!mixedTiers || tier(index) == lowestTier(member));
        return gets ? index : NOTHING;
    }

    /** The decision runs on those routes on offer that the member may have, so no path is hidden (RFC 7947 section 2.3). */
    private int best(@Nullable Member member) {
        contenders.clear();
        if (routes.size() <= 1) {
            return !routes.isEmpty() && isFor(0, member) ? 0 : NOTHING;
        }
        int tier = lowestTier(member);
        for (int i = 0; i < routes.size(); i++) {
            if (tier(i) == tier && isFor(i, member)) {
                contenders.add(routes.get(i));
            }
        }
        return contenders.isEmpty()
                ? NOTHING
                : indexOf(decision.best(contenders).id());
    }

    private int lowestTier(@Nullable Member member) {
        int lowest = Integer.MAX_VALUE;
        for (int i = 0; i < routes.size(); i++) {
            if (tier(i) < lowest && isFor(i, member)) {
                lowest = tier(i);
            }
        }
        return lowest;
    }

    private boolean isFor(int index, @Nullable Member member) {
        Advert advert = adverts.get(index);
        if (member == null) {
            return advert.outgoing().audience().open();
        }
        return !routes.get(index).peer().address().equals(member.address) && advert.isFor(member);
    }

    private int tier(int index) {
        return adverts.get(index).outgoing().tier();
    }

    private int indexOf(int routeId) {
        for (int i = 0; i < routes.size(); i++) {
            if (routes.get(i).id() == routeId) {
                return i;
            }
        }
        return NOTHING;
    }
}
