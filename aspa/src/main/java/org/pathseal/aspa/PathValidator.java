package org.pathseal.aspa;

import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.List;
import java.util.Optional;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.StateTag;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Relation;

/** ASPA verification against one table. The neighbour's relation chooses the procedure. */
public final class PathValidator implements Validator {
    /** The first ASPA draft has a route that is kept although invalid marked for graceful shutdown. */
    public static final Check CHECK = new Check(
            1,
            "aspa",
            List.of("valid", "unknown", "invalid"),
            new Reason("aspa-invalid", "its path contradicts the ASPA records: a leak or a forged path"),
            Community.GRACEFUL_SHUTDOWN);

    private final AspaTable table;

    public PathValidator(AspaTable table) {
        this.table = table;
    }

    /** The change from one table to another, which touches only the paths through a customer whose record differs. */
    public static Optional<Change> change(AspaTable before, AspaTable after) {
        IntSet customers = before.equals(after) ? IntSet.of() : before.changedCustomers(after);
        Scope scope = new Scope() {
            @Override
            public boolean touches(Attributes attributes) {
                for (int asn : attributes.path().asns()) {
                    if (customers.contains(asn)) {
                        return true;
                    }
                }
                return false;
            }
        };
        return customers.isEmpty() ? Optional.empty() : Optional.of(new Change(new PathValidator(after), scope));
    }

    public static StateTag state(int type) {
        return StateTag.opaque("aspa-state", CHECK, type, 0, 1, 2);
    }

    @Override
    public Check check() {
        return CHECK;
    }

    @Override
    public boolean dependsOnPrefix() {
        return false;
    }

    @Override
    public boolean hasData() {
        return table.size() > 0;
    }

    @Override
    public Verdict judge(Announcement route, Recorder recorder) {
        Relation relation = route.peer().relation();
        if (!relation.isExternal()) {
            recorder.note(CHECK.name(), "paths are verified only where they enter the AS");
            return Verdict.UNKNOWN;
        }
        // A sibling passes on its providers' routes too. A transparent route server leaves its AS out of the path; one
        // that puts it in is an ordinary hop, which its clients' ASPAs must list.
        boolean downstream = relation == Relation.PROVIDER || relation == Relation.SIBLING;
        int neighborAsn = relation == Relation.ROUTE_SERVER ? 0 : route.peer().asn();
        return new PathVerification(table, recorder).verify(route.attributes().path(), downstream, neighborAsn);
    }
}
