package org.pathseal.bgp.policy;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Attributes;

/**
 * A route as one kind of neighbour gets it.
 *
 * @param tier only the lowest tier on offer is considered (see {@link ExportPolicy.Mode#PRIORITIZE})
 * @param signing what is still to be signed for each receiver, if anything
 * @param variants by kind of change, what the ASes get that the audience singles out; empty if there are none
 */
public record Outgoing(
        Attributes attributes,
        Audience audience,
        int tier,
        @Nullable Signing signing,
        Map<Integer, Outgoing> variants) {}
