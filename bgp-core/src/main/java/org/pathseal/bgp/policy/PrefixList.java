package org.pathseal.bgp.policy;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/**
 * A set of prefix ranges, in sorted primitive arrays. A lookup is a binary search, then a climb through the ranges that
 * enclose the one found.
 */
public final class PrefixList {
    public static final PrefixList EMPTY = new PrefixList(List.of());
    private static final Pattern SYNTAX = Pattern.compile(
            "(?i)\\s*([^\\s+{]+)\\s*(?:(\\+)|\\{(\\d+),\\s*(\\d+)}|(?:ge\\s+(\\d+))?\\s*(?:le\\s+(\\d+))?)\\s*");

    /** The prefixes inside {@code prefix} with a length from {@code min} to {@code max}. */
    public record Range(Prefix prefix, int min, int max) {
        /** Reads {@code 10.0.0.0/8}, FRR's {@code 10.0.0.0/8 ge 16 le 24}, and BIRD's {@code +} and {@code {16,24}}. */
        public static Range parse(String text) {
            Matcher parts = SYNTAX.matcher(text);
            if (!parts.matches()) {
                throw new BadInputException(Text.quote(text) + " is not a prefix range such as 10.0.0.0/8 ge 16 le 24");
            }
            Prefix prefix = Prefix.parse(parts.group(1));
            int bits = prefix.family().bits();
            String low = parts.group(3) != null ? parts.group(3) : parts.group(5);
            String high = parts.group(4) != null ? parts.group(4) : parts.group(6);
            try {
                int min = low == null ? prefix.length() : (int) Text.number(low, prefix.length(), bits);
                boolean open = low != null || parts.group(2) != null;
                return new Range(prefix, min, high != null ? (int) Text.number(high, min, bits) : open ? bits : min);
            } catch (BadInputException e) {
                throw e.at("prefix range " + Text.quote(text));
            }
        }

        @Override
        public String toString() {
            return min == prefix.length() && max == min ? prefix.toString() : prefix + "{" + min + "," + max + "}";
        }
    }

    private static final int NONE = -1;

    private final long[] highs;

    /** Empty unless a prefix is longer than 64 bits. */
    private final long[] lows;

    /** Family, length, least and greatest length: an octet each. */
    private final int[] shapes;

    /** The nearest earlier row whose prefix covers this one's. */
    private final int[] parents;

    private final int hash;

    public PrefixList(Collection<Range> ranges) {
        List<Range> sorted = ranges.stream()
                .sorted(Comparator.comparing(Range::prefix)
                        .thenComparingInt(Range::min)
                        .thenComparingInt(Range::max))
                .distinct()
                .toList();
        highs = new long[sorted.size()];
        lows = new long[sorted.stream().anyMatch(range -> range.prefix().low() != 0) ? sorted.size() : 0];
        shapes = new int[sorted.size()];
        parents = new int[sorted.size()];
        for (int row = 0; row < sorted.size(); row++) {
            Range range = sorted.get(row);
            Prefix prefix = range.prefix();
            highs[row] = prefix.high();
            if (lows.length > 0) {
                lows[row] = prefix.low();
            }
            shapes[row] = prefix.family().ordinal() << 24 | prefix.length() << 16 | range.min() << 8 | range.max();
            parents[row] = enclosing(row - 1, prefix);
        }
        hash = Arrays.hashCode(highs) * 31 + Arrays.hashCode(shapes);
    }

    public int size() {
        return highs.length;
    }

    public Stream<Range> ranges() {
        return IntStream.range(0, size())
                .mapToObj(row -> new Range(
                        new Prefix(
                                shapes[row] >> 24 == 0 ? Family.IPV4 : Family.IPV6, highs[row], low(row), length(row)),
                        min(row),
                        max(row)));
    }

    public boolean contains(Prefix prefix) {
        return matches(prefix, false);
    }

    /** True if the prefix is in the list, or lies inside one that is. */
    public boolean covers(Prefix prefix) {
        return matches(prefix, true);
    }

    private boolean matches(Prefix prefix, boolean orLonger) {
        for (int row = enclosing(floor(prefix), prefix); row != NONE; row = parents[row]) {
            if (min(row) <= prefix.length() && (orLonger || prefix.length() <= max(row))) {
                return true;
            }
        }
        return false;
    }

    /** The last row that does not sort after the prefix. */
    private int floor(Prefix prefix) {
        int from = 0;
        int to = highs.length;
        while (from < to) {
            int middle = (from + to) >>> 1;
            if (compare(middle, prefix) <= 0) {
                from = middle + 1;
            } else {
                to = middle;
            }
        }
        return from - 1;
    }

    private int compare(int row, Prefix prefix) {
        int family = (shapes[row] >> 24) - prefix.family().ordinal();
        if (family != 0 || highs[row] != prefix.high()) {
            return family != 0 ? family : Long.compareUnsigned(highs[row], prefix.high());
        }
        return low(row) != prefix.low() ? Long.compareUnsigned(low(row), prefix.low()) : length(row) - prefix.length();
    }

    private int enclosing(int start, Prefix prefix) {
        int row = start;
        while (row != NONE
                && !(shapes[row] >> 24 == prefix.family().ordinal()
                        && length(row) <= prefix.length()
                        && (prefix.high() & Prefix.mask(length(row))) == highs[row]
                        && (prefix.low() & Prefix.mask(length(row) - 64)) == low(row))) {
            row = parents[row];
        }
        return row;
    }

    private long low(int row) {
        return lows.length == 0 ? 0 : lows[row];
    }

    private int length(int row) {
        return shapes[row] >> 16 & 0xff;
    }

    private int min(int row) {
        return shapes[row] >> 8 & 0xff;
    }

    private int max(int row) {
        return shapes[row] & 0xff;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other
                || (other instanceof PrefixList that
                        && hash == that.hash
                        && Arrays.equals(highs, that.highs)
                        && Arrays.equals(lows, that.lows)
                        && Arrays.equals(shapes, that.shapes));
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
