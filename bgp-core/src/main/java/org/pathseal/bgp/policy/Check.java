package org.pathseal.bgp.policy;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Community;
import org.pathseal.input.Text;

/**
 * One kind of validation. A route's verdicts for all checks are packed into an int, in which zero means unknown to all.
 *
 * @param slot its place in the packed verdicts, from 0 to {@link #SLOTS} - 2; the last is {@link Precedence}'s
 * @param words what it calls each {@link Verdict}
 * @param failure the reason given for a route that is dropped for failing it
 * @param depreferMark the community that a route gets when it is deprefered for failing it
 */
public record Check(
        int slot,
        String name,
        List<String> words,
        Reason failure,
        @Nullable Community depreferMark) {
    static final int SLOTS = 16;
    public static final int ALL_UNKNOWN = 0;

    private static final Verdict[] BY_BITS = {Verdict.UNKNOWN, Verdict.VALID, Verdict.INVALID};

    public Verdict in(int verdicts) {
        return BY_BITS[(verdicts >> (2 * slot)) & 3];
    }

    public int with(int verdicts, Verdict verdict) {
        int bits = verdict == Verdict.UNKNOWN ? 0 : verdict == Verdict.VALID ? 1 : 2;
        return (verdicts & ~(3 << (2 * slot))) | bits << (2 * slot);
    }

    public String word(Verdict verdict) {
        return words.get(verdict.ordinal());
    }

    public Verdict parse(String word) {
        return Text.choice(word, List.of(Verdict.values()), this::word);
    }
}
