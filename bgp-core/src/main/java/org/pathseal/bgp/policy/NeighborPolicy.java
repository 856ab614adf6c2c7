package org.pathseal.bgp.policy;

import java.util.Map;
import org.pathseal.bgp.values.Family;

/**
 * One neighbour entry, as far as routes are concerned.
 *
 * @param prefixLimits the most routes that it may have in the table, rejected ones included, in each limited family
 */
public record NeighborPolicy(
        String name, ImportPolicy imports, ExportPolicy exports, Map<Family, Integer> prefixLimits) {}
