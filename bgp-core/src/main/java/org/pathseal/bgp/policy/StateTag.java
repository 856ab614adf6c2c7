package org.pathseal.bgp.policy;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Community;

/**
 * A community that carries a check's verdict.
 *
 * @param communities the community for each {@link Verdict}
 * @param form what marks a community as this tag, whatever its state or author
 * @param standard true if it is laid out as in RFC 8097, and so is sent and believed on iBGP by default
 */
public record StateTag(String name, Check check, List<Community> communities, CommunityPattern form, boolean standard) {
    /** A tag laid out as RFC 8097's: two octets of type, five reserved, then the state that stands for each verdict. */
    public static StateTag opaque(String name, Check check, int type, int valid, int unknown, int invalid) {
        List<Community> communities = IntStream.of(valid, unknown, invalid)
                .mapToObj(state -> Community.extended((long) type << 48 | state))
                .toList();
        return new StateTag(name, check, communities, CommunityPattern.extendedType(type), true);
    }

    public Community of(int verdicts) {
        return communities.get(check.in(verdicts).ordinal());
    }

    /** The verdict that a state value stands for, or null if it is out of range. */
    @Nullable
    Verdict verdictOf(int state) {
        for (Verdict verdict : Verdict.values()) {
            if (stateIn(communities.get(verdict.ordinal())) == state) {
                return verdict;
            }
        }
        return null;
    }

    static int stateIn(Community tag) {
        return tag.kind() == Community.Kind.LARGE ? tag.third() : tag.second() & 0xff;
    }
}
