package org.pathseal.bgp.pipeline;

import java.util.ArrayList;
import java.util.List;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.policy.Precedence;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;

/** One stage's own view of the validators, which changes when new data passes that stage. */
final class Validators {
    private final List<Validator> current;

    Validators(List<Validator> initial) {
        this.current = new ArrayList<>(initial);
    }

    List<Validator> all() {
        return current;
    }

    Validator of(Check check) {
        return current.stream()
                .filter(validator -> validator.check().slot() == check.slot())
                .findFirst()
                .orElseThrow();
    }

    void apply(List<Validator.Change> changes) {
        for (Validator.Change change : changes) {
            if (current.stream()
                    .noneMatch(validator -> validator.check().slot()
                            == change.validator().check().slot())) {
                current.add(change.validator());
            }
            current.set(current.indexOf(of(change.validator().check())), change.validator());
        }
    }

    List<Precedence> precedences() {
        return current.stream()
                .flatMap(validator -> validator.precedence().stream())
                .toList();
    }

    /** The slots, as bits, of the checks that have no data. */
    int withoutData() {
        return current.stream()
                .mapToInt(validator ->
                        validator.hasData() ? 0 : 1 << validator.check().slot())
                .sum();
    }

    /** A validator that fails must not let the route pass as valid or unknown. */
    static Verdict judge(Validator validator, Announcement route, Recorder recorder) {
        try {
            return validator.judge(route, recorder);
        } catch (RuntimeException e) {
            Faults.report(
                    "checking " + route.prefix() + " for " + validator.check().name(), e);
            return Verdict.INVALID;
        }
    }
}
