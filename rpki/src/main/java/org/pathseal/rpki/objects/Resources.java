package org.pathseal.rpki.objects;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A set of addresses and AS numbers (RFC 3779).
 *
 * @param ranges ascending, with gaps between them
 * @param inherited the kinds of which it has whatever its issuer has
 */
public record Resources(List<Range> ranges, Set<Range.Kind> inherited) {
    /** The ranges may overlap, and be in any order. */
    public static Resources of(Collection<Range> ranges) {
        List<Range> merged = new ArrayList<>();
        for (Range range : ranges.stream().sorted().toList()) {
            Range last = merged.isEmpty() ? null : merged.get(merged.size() - 1);
            if (last == null || last.isApartBefore(range)) {
                merged.add(range);
            } else {
                merged.set(
                        merged.size() - 1,
                        new Range(last.kind(), last.low(), last.high().max(range.high())));
            }
        }
        return new Resources(merged, Set.of());
    }

    public boolean has(Range.Kind kind) {
        return inherited.contains(kind) || ranges.stream().anyMatch(range -> range.kind() == kind);
    }

    public boolean contains(Range range) {
        int index = floor(range);
        return index >= 0
                && ranges.get(index).kind() == range.kind()
                && ranges.get(index).high().compareTo(range.high()) >= 0;
    }

    private int floor(Range range) {
        int found = Collections.binarySearch(ranges, range);
        return found >= 0 ? found : -found - 2;
    }

    /** The verified resource set of RFC 8360 section 4.2.4.4, given the issuer's. */
    public Resources within(Resources issuer) {
        List<Range> common = new ArrayList<>();
        for (Range claim : Stream.concat(ranges.stream(), inherited.stream().map(Range::all))
                .sorted()
                .toList()) {
            for (Range held : issuer.ranges.subList(Math.max(0, issuer.floor(claim)), issuer.ranges.size())) {
                if (claim.isApartBefore(held)) {
                    break;
                }
                Range both = new Range(
                        claim.kind(), claim.low().max(held.low()), claim.high().min(held.high()));
                if (held.kind() == claim.kind() && both.low().compareTo(both.high()) <= 0) {
                    common.add(both);
                }
            }
        }
        return new Resources(common, Set.of());
    }
}
