package org.pathseal.rov;

import java.util.List;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Blackholing;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Prefix;

/** Judges the origin of blackhole requests by the ROAs that cover them, whatever their maximum length. */
public final class BlackholeValidator implements Validator {
    private final VrpTable table;

    public BlackholeValidator(VrpTable table) {
        this.table = table;
    }

    /** What goes with a change of the {@link OriginValidator}. */
    public static Change following(Change origin, VrpTable after) {
        return new Change(new BlackholeValidator(after), new Scope() {
            @Override
            public boolean touches(Prefix prefix) {
                return origin.scope().touches(prefix);
            }

            @Override
            public boolean touches(Attributes attributes) {
                return Community.BLACKHOLE.isIn(attributes);
            }
        });
    }

    @Override
    public Check check() {
        return Blackholing.COVERING_ROA;
    }

    @Override
    public boolean hasData() {
        return table.size() > 0;
    }

    @Override
    public boolean concerns(Attributes attributes) {
        return Community.BLACKHOLE.isIn(attributes);
    }

    @Override
    public Verdict judge(Announcement route, Recorder recorder) {
        List<Vrp> covering = concerns(route.attributes()) ? table.covering(route.prefix()) : List.of();
        if (covering.isEmpty()) {
            return Verdict.UNKNOWN;
        }
        int origin = OriginValidator.originOf(route);
        return covering.stream().anyMatch(vrp -> vrp.matches(vrp.prefix().length(), origin))
                ? Verdict.VALID
                : Verdict.INVALID;
    }
}
