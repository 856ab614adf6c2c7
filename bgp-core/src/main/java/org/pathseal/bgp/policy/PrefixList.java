package org.pathseal.bgp.policy;

import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** A set of prefix ranges. A lookup costs one probe for each distinct prefix length, however long the list is. */
public final class PrefixList {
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
    }

    private final Map<Prefix, BitSet> lengthsByPrefix = new HashMap<>();
    private final List<BitSet> lengthsInUse = List.of(new BitSet(), new BitSet());
    private final int hash;

    public PrefixList(Collection<Range> ranges) {
        for (Range range : ranges) {
            lengthsByPrefix.computeIfAbsent(range.prefix(), key -> new BitSet()).set(range.min(), range.max() + 1);
            lengthsInUse
                    .get(range.prefix().family().ordinal())
                    .set(range.prefix().length());
        }
        hash = lengthsByPrefix.hashCode();
    }

    public boolean contains(Prefix prefix) {
        BitSet lengths = lengthsInUse.get(prefix.family().ordinal());
        for (int length = lengths.previousSetBit(prefix.length());
                length >= 0;
                length = lengths.previousSetBit(length - 1)) {
            BitSet allowed = lengthsByPrefix.get(prefix.shortenedTo(length));
            if (allowed != null && allowed.get(prefix.length())) {
                return true;
            }
        }
        return false;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other
                || (other instanceof PrefixList that
                        && hash == that.hash
                        && lengthsByPrefix.equals(that.lengthsByPrefix));
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
