package org.pathseal.bgp.policy;

import java.util.Map;
import org.pathseal.bgp.values.Family;

/**
 * One neighbour entry, as far as routes are concerned.
 *
 * @param prefixLimits the most routes that it may have in the table, rejected ones included, in each limited family
 * @param defersSignatures its signed routes enter the table unverified, and are verified later (RFC 8205 section 5)
 */
public record NeighborPolicy(
        String name,
        ImportPolicy imports,
        ExportPolicy exports,
        Map<Family, Integer> prefixLimits,
        boolean defersSignatures) {
    public NeighborPolicy importing(ImportPolicy other) {
        return new NeighborPolicy(name, other, exports, prefixLimits, defersSignatures);
    }
}
