package org.pathseal.bgp.policy;

/**
 * A check that counts only where another has no answer.
 *
 * @param standsIn its verdict then becomes the first check's, and otherwise stays its own
 */
public record Precedence(Check first, Check second, boolean standsIn) {
    /** Marks, in the last slot, a verdict that stands in. */
    private static final int STOOD_IN = 1 << (2 * (Check.SLOTS - 1));

    /** Such a verdict is no finding of ours. Sent on as one, it could come back and keep itself alive. */
    static boolean hasStoodIn(int verdicts) {
        return (verdicts & STOOD_IN) != 0;
    }

    void applyTo(Draft route, Recorder recorder) {
        Verdict verdict = second.in(route.verdicts);
        if (verdict == Verdict.UNKNOWN) {
            return;
        }
        if (first.in(route.verdicts) == Verdict.UNKNOWN) {
            route.verdicts = standsIn ? first.with(route.verdicts, verdict) | STOOD_IN : route.verdicts;
        } else if (!standsIn) {
            route.verdicts = second.with(route.verdicts, Verdict.UNKNOWN);
            if (recorder.isOn()) {
                recorder.note(
                        second.name(),
                        "it would be " + second.word(verdict) + ", but " + first.name() + " has an answer, which wins");
            }
        }
    }
}
