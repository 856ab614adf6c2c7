package org.pathseal.bgp.policy;

import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.NextHop;

/** One change that a rule makes to a route. */
public sealed interface Effect {
    void applyTo(Draft route);

    /** Sets LOCAL_PREF or MULTI_EXIT_DISC. */
    record SetNumber(Attribute attribute, int value) implements Effect {
        @Override
        public void applyTo(Draft route) {
            route.attributes = route.attributes.with(attribute, value);
        }
    }

    /** Removes an attribute, as RFC 4271 section 5.1.4 requires to be possible for MULTI_EXIT_DISC. */
    record Remove(Attribute attribute) implements Effect {
        @Override
        public void applyTo(Draft route) {
            route.attributes = route.attributes.without(attribute);
        }
    }

    /** Sets the next hop of routes of this family. */
    record SetNextHop(Family family, NextHop nextHop) implements Effect {
        @Override
        public void applyTo(Draft route) {
            if (route.prefix.family() == family) {
                route.attributes = route.attributes.withNextHop(nextHop);
                route.nextHopChosen = true;
            }
        }
    }

    /** Repeats the AS at the front of the path, as it is accepted or sent. */
    record Prepend(int times) implements Effect {
        @Override
        public void applyTo(Draft route) {
            route.prepends += times;
        }
    }

    /** Adds a community. */
    record AddCommunity(Community community) implements Effect {
        @Override
        public void applyTo(Draft route) {
            route.attributes = community.addTo(route.attributes);
        }
    }

    /** Removes the matching communities. */
    record RemoveCommunities(CommunityPattern pattern) implements Effect {
        @Override
        public void applyTo(Draft route) {
            route.attributes = pattern.removeFrom(route.attributes);
        }
    }

    /** Overrules a check (RFC 6811 section 3). */
    record SetVerdict(Check check, Verdict verdict) implements Effect {
        @Override
        public void applyTo(Draft route) {
            route.verdicts = check.with(route.verdicts, verdict);
        }
    }
}
