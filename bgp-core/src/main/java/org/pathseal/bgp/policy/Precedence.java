package org.pathseal.bgp.policy;

/**
 * A check that counts only where another has no answer.
 *
 * @param standsIn its verdict then becomes the first check's, and otherwise stays its own
 */
public record Precedence(Check first, Check second, boolean standsIn) {
    void applyTo(Draft route, Recorder recorder) {
        Verdict verdict = second.in(route.verdicts);
        if (verdict == Verdict.UNKNOWN) {
            return;
        }
        if (first.in(route.verdicts) == Verdict.UNKNOWN) {
            route.verdicts = standsIn ? first.with(route.verdicts, verdict) : route.verdicts;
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
