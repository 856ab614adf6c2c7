package org.pathseal.bgp.pipeline;

import java.util.Map;
import org.pathseal.bgp.policy.NeighborPolicy;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Router;

/**
 * The part of the configuration that decides about routes.
 *
 * @param neighbors by the address or range of each entry
 * @param originated the routes that the configuration has us announce
 */
public record Routing(Router router, Map<Prefix, NeighborPolicy> neighbors, Map<Prefix, Attributes> originated) {
    public static Routing empty(Router router) {
        return new Routing(router, Map.of(), Map.of());
    }
}
