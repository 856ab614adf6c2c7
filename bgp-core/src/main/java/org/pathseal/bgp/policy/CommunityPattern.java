package org.pathseal.bgp.policy;

import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Community;
import org.pathseal.input.BadInputException;

/** Matches the communities that equal a value in the bits of a mask. */
public record CommunityPattern(Community value, Community mask) {
    /** Reads a community in which any number may be {@code *}, as in {@code 64500:*}. */
    public static CommunityPattern parse(String text) {
        String[] parts = text.strip().split(":", -1);
        Community value = Community.parse(
                Stream.of(parts).map(part -> part.equals("*") ? "0" : part).collect(Collectors.joining(":")));
        IntUnaryOperator bits = i -> i < parts.length && parts[i].equals("*") ? 0 : -1;
        return new CommunityPattern(
                value,
                switch (value.kind()) {
                    case STANDARD -> Community.standard(bits.applyAsInt(0), bits.applyAsInt(1) & 0xffff);
                    case LARGE -> Community.large(bits.applyAsInt(0), bits.applyAsInt(1), bits.applyAsInt(2));
                    case EXTENDED ->
                        Community.extended(extendedMask(value, bits.applyAsInt(1) == 0, bits.applyAsInt(2) == 0));
                });
    }

    private static long extendedMask(Community value, boolean anyAdministrator, boolean anyValue) {
        if (anyAdministrator && !anyValue) {
            throw new BadInputException("an extended community with * as its administrator needs * as its value too");
        }
        if (anyAdministrator) {
            return 0xfcffL << 48; // the three layouts differ in the lowest two bits of the type
        }
        return !anyValue ? -1 : value.bits() >>> 56 == 0 ? -1L << 32 : -1L << 16;
    }

    /** Every extended community of one type and subtype. */
    public static CommunityPattern extendedType(int type) {
        return new CommunityPattern(Community.extended((long) type << 48), Community.extended(0xffffL << 48));
    }

    public boolean matches(Community community) {
        return community.kind() == value.kind()
                && ((community.first() ^ value.first()) & mask.first()) == 0
                && ((community.second() ^ value.second()) & mask.second()) == 0
                && ((community.third() ^ value.third()) & mask.third()) == 0;
    }

    public boolean isIn(Attributes attributes) {
        for (Community community : value.kind().in(attributes)) {
            if (matches(community)) {
                return true;
            }
        }
        return false;
    }

    public Attributes removeFrom(Attributes attributes) {
        return value.kind().removeFrom(attributes, this::matches);
    }
}
