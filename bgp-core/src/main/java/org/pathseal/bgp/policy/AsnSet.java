package org.pathseal.bgp.policy;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A set of AS numbers, as sorted spans that do not touch. */
public final class AsnSet {
    public static final AsnSet EMPTY = new AsnSet(List.of());

    /** Where each span starts, and where the gap after it does. */
    private final long[] edges;

    public AsnSet(Collection<PathPattern.Span> spans) {
        LongArrayList found = new LongArrayList();
        for (PathPattern.Span span : spans.stream()
                .sorted(Comparator.comparing(PathPattern.Span::low, Integer::compareUnsigned))
                .toList()) {
            long start = Integer.toUnsignedLong(span.low());
            long end = Integer.toUnsignedLong(span.high()) + 1;
            if (!found.isEmpty() && start <= found.topLong()) {
                end = Math.max(end, found.popLong());
            } else {
                found.add(start);
            }
            found.add(end);
        }
        edges = found.toLongArray();
    }

    public boolean contains(int asn) {
        int at = Arrays.binarySearch(edges, Integer.toUnsignedLong(asn));
        return (at >= 0 ? at : -at) % 2 == 0;
    }

    public boolean isEmpty() {
        return edges.length == 0;
    }

    public long size() {
        return IntStream.range(0, edges.length / 2)
                .mapToLong(i -> edges[2 * i + 1] - edges[2 * i])
                .sum();
    }

    /** Each span, as {@link PathPattern#span} reads it. */
    public Stream<String> spans() {
        return IntStream.range(0, edges.length / 2).mapToObj(i -> edges[2 * i] + "-" + (edges[2 * i + 1] - 1));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof AsnSet that && Arrays.equals(edges, that.edges);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(edges);
    }
}
