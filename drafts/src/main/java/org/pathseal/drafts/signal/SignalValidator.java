package org.pathseal.drafts.signal;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.Precedence;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Peer;
import org.pathseal.drafts.common.Origination;
import org.pathseal.rov.OriginValidator;

/** Makes every path invalid whose prefix and origin a neighbour has signalled, unless our own VRPs have an answer. */
final class SignalValidator implements Validator {
    private static final Check CHECK =
            new Check(6, "ov-signal", OriginValidator.CHECK.words(), OriginValidator.CHECK.failure(), null);

    /** The RIB thread writes. A neighbour is listed once for each of its signals. */
    private final Map<Origination, List<Peer>> signalled = new ConcurrentHashMap<>();

    void add(Origination claim, Peer from) {
        signalled.merge(
                claim,
                List.of(from),
                (known, more) -> Stream.concat(known.stream(), more.stream()).toList());
    }

    void remove(Origination claim, Peer from) {
        signalled.computeIfPresent(claim, (key, known) -> {
            List<Peer> left = new ArrayList<>(known);
            left.remove(from);
            return left.isEmpty() ? null : left;
        });
    }

    @Override
    public Check check() {
        return CHECK;
    }

    @Override
    public Optional<Precedence> precedence() {
        return Optional.of(new Precedence(OriginValidator.CHECK, CHECK, true));
    }

    @Override
    public boolean concerns(Attributes attributes) {
        return !signalled.isEmpty();
    }

    @Override
    public Verdict judge(Announcement route, Recorder recorder) {
        List<Peer> from = signalled.get(Origination.of(route));
        if (from == null) {
            return Verdict.UNKNOWN;
        }
        recorder.note(OriginValidator.CHECK.name(), from.get(0).name() + " has signalled that this origin is invalid");
        return Verdict.INVALID;
    }
}
