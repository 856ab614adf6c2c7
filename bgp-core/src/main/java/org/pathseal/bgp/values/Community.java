package org.pathseal.bgp.values;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * A standard (RFC 1997), extended (RFC 4360) or large (RFC 8092) community, as one, two or three 32-bit words. Words
 * that its kind lacks are zero.
 */
public record Community(Kind kind, int first, int second, int third) {
    public static final Community GRACEFUL_SHUTDOWN = standard(0xffff, 0);
    public static final Community LLGR_STALE = standard(0xffff, 6);
    public static final Community NO_LLGR = standard(0xffff, 7);
    public static final Community BLACKHOLE = standard(0xffff, 666);
    public static final Community NO_EXPORT = standard(0xffff, 0xff01);
    public static final Community NO_ADVERTISE = standard(0xffff, 0xff02);
    public static final Community NO_EXPORT_SUBCONFED = standard(0xffff, 0xff03);

    /** The three kinds, each with the attribute that carries it. */
    public enum Kind {
        STANDARD(Attribute.COMMUNITIES, 4),
        EXTENDED(Attribute.EXTENDED_COMMUNITIES, 8),
        LARGE(Attribute.LARGE_COMMUNITIES, 12);

        private final Attribute attribute;
        private final int octets;

        Kind(Attribute attribute, int octets) {
            this.attribute = attribute;
            this.octets = octets;
        }

        public List<Community> in(Attributes attributes) {
            int found = attributes.find(attribute);
            if (found < 0) {
                return List.of();
            }
            byte[] wire = attributes.wire();
            List<Community> all = new ArrayList<>();
            for (int at = Attribute.valueStart(wire, found); at < Attribute.end(wire, found); at += octets) {
                all.add(new Community(
                        this,
                        Bytes.i32(wire, at),
                        octets > 4 ? Bytes.i32(wire, at + 4) : 0,
                        octets > 8 ? Bytes.i32(wire, at + 8) : 0));
            }
            return all;
        }

        /** Returns the same object if there is nothing to remove. */
        public Attributes removeFrom(Attributes attributes, Predicate<Community> unwanted) {
            List<Community> all = in(attributes);
            return !all.isEmpty() && all.removeIf(unwanted) ? set(attributes, all) : attributes;
        }

        private Attributes set(Attributes attributes, List<Community> all) {
            ByteSink out = new ByteSink();
            for (Community community : all) {
                out.leading(community.bits(), (long) community.third << 32, octets);
            }
            return all.isEmpty() ? attributes.without(attribute) : attributes.with(attribute, out.toBytes());
        }
    }

    public static Community standard(int high, int low) {
        return new Community(Kind.STANDARD, high << 16 | low, 0, 0);
    }

    public static Community extended(long bits) {
        return new Community(Kind.EXTENDED, (int) (bits >> 32), (int) bits, 0);
    }

    public static Community large(int administrator, int function, int parameter) {
        return new Community(Kind.LARGE, administrator, function, parameter);
    }

    /** Reads {@code 64500:1}, {@code 64500:1:2}, {@code rt:64500:1}, {@code 0x4300000000000002} or a known name. */
    public static Community parse(String text) {
        return CommunityText.parse(text);
    }

    /** The first eight octets, which are the whole of an extended community. */
    public long bits() {
        return (long) first << 32 | Integer.toUnsignedLong(second);
    }

    /** RFC 4360 section 2: the bit that keeps an extended community inside the AS. */
    public boolean isNonTransitive() {
        return kind == Kind.EXTENDED && (first & 0x40000000) != 0;
    }

    public boolean isIn(Attributes attributes) {
        return kind == Kind.STANDARD
                ? attributes.lists(Attribute.COMMUNITIES, first)
                : kind.in(attributes).contains(this);
    }

    public Attributes addTo(Attributes attributes) {
        if (isIn(attributes)) {
            return attributes;
        }
        List<Community> all = new ArrayList<>(kind.in(attributes));
        all.add(this);
        return kind.set(attributes, all);
    }

    @Override
    public String toString() {
        return CommunityText.format(this);
    }
}
