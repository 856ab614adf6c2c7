package org.pathseal.bgp.pipeline;

import java.util.List;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Peer;

/** Stage 3: the checks that are table lookups, such as origin and path validation. */
final class ValidationStage implements Stage.Work {
    private final Validators validators;

    ValidationStage(List<Validator> validators) {
        this.validators = new Validators(validators);
    }

    @Override
    public void handle(Event event) {
        if (event instanceof Event.Updates updates) {
            for (Event.Item item : updates.items) {
                if (item instanceof Event.Announced announced) {
                    judge(announced, updates.session.peer());
                }
            }
        } else if (event instanceof Event.NewData data) {
            validators.apply(data.changes());
        }
    }

    private void judge(Event.Announced item, Peer peer) {
        int[] verdicts = item.verdicts();
        for (Validator validator : validators.all()) {
            if (validator.isCryptographic() || !validator.concerns(item.attributes())) {
                continue;
            }
            Verdict verdict = Verdict.UNKNOWN;
            for (int i = 0; i < verdicts.length; i++) {
                if (i == 0 || validator.dependsOnPrefix()) {
                    Announcement route = new Announcement(item.nlri().get(i).prefix(), item.attributes(), peer);
                    verdict = Validators.judge(validator, route, Recorder.OFF);
                }
                verdicts[i] = validator.check().with(verdicts[i], verdict);
            }
        }
    }
}
