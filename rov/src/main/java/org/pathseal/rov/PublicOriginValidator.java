package org.pathseal.rov;

import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.PublicOrigin;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Prefix;

/** Judges the origin that is left without private ASes, for the few routes where that is another. */
public final class PublicOriginValidator implements Validator {
    private final VrpTable table;

    public PublicOriginValidator(VrpTable table) {
        this.table = table;
    }

    /** What goes with a change of the {@link OriginValidator}. */
    public static Change following(Change origin, VrpTable after) {
        return new Change(new PublicOriginValidator(after), new Scope() {
            @Override
            public boolean touches(Prefix prefix) {
                return origin.scope().touches(prefix);
            }

            @Override
            public boolean touches(Attributes attributes) {
                return PublicOrigin.differs(attributes.path());
            }
        });
    }

    @Override
    public Check check() {
        return PublicOrigin.CHECK;
    }

    @Override
    public boolean hasData() {
        return table.size() > 0;
    }

    @Override
    public boolean concerns(Attributes attributes) {
        return attributes.path().isEmpty() || PublicOrigin.differs(attributes.path());
    }

    @Override
    public Verdict judge(Announcement route, Recorder recorder) {
        AsPath path = route.attributes().path();
        if (path.isEmpty() && route.peer().relation().isExternal()) {
            path = AsPath.sequence(route.peer().asn());
        }
        return PublicOrigin.differs(path)
                ? table.judge(route.prefix(), PublicOrigin.of(path, route.peer().publicAsn()))
                : Verdict.UNKNOWN;
    }
}
