package org.pathseal.bgp.pipeline;

import java.util.ArrayList;
import java.util.List;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.NeighborPolicy;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Attribute;

/** Stage 2: verifies the signed routes of a batch, on all cores. Unsigned routes pass untouched. */
final class SignatureStage implements Stage.Work {

    private final Validators validators;
    private final Verifiers verifiers;
    private final List<Announcement> routes = new ArrayList<>();
    private final List<Event.Announced> items = new ArrayList<>();
    private Routing routing;

    SignatureStage(List<Validator> validators, Verifiers verifiers, Routing routing) {
        this.validators = new Validators(validators);
        this.verifiers = verifiers;
        this.routing = routing;
    }

    @Override
    public void handle(Event event) {
        if (event instanceof Event.Updates updates) {
            collect(updates);
        } else if (event instanceof Event.NewData data) {
            endOfBatch();
            validators.apply(data.changes());
        } else if (event instanceof Event.NewRouting change) {
            routing = change.routing();
        }
    }

    private void collect(Event.Updates updates) {
        Session session = updates.session;
        NeighborPolicy policy = routing.neighbors().get(session.entry());
        if (policy == null || session.negotiated().inbound().bgpsec().isEmpty()) {
            return;
        }
        for (Event.Item item : updates.items) {
            if (item instanceof Event.Announced signed && signed.attributes().has(Attribute.BGPSEC_PATH)) {
                if (policy.imports().screening().pathObjection(signed.attributes(), session.peer()) != null) {
                    cryptographic().forEach(validator -> record(signed, validator, Verdict.INVALID));
                } else if (!policy.defersSignatures()) {
                    routes.add(new Announcement(signed.nlri().get(0).prefix(), signed.attributes(), session.peer()));
                    items.add(signed);
                }
            }
        }
    }

    @Override
    public void endOfBatch() {
        if (routes.isEmpty()) {
            return;
        }
        for (Validator validator : cryptographic()) {
            List<Verdict> verdicts = verifiers.judge(validator, routes);
            for (int i = 0; i < items.size(); i++) {
                record(items.get(i), validator, verdicts.get(i));
            }
        }
        routes.clear();
        items.clear();
    }

    private List<Validator> cryptographic() {
        return validators.all().stream().filter(Validator::isCryptographic).toList();
    }

    private static void record(Event.Announced signed, Validator validator, Verdict verdict) {
        signed.verdicts()[0] = validator.check().with(signed.verdicts()[0], verdict);
    }
}
