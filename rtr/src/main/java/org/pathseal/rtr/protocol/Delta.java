package org.pathseal.rtr.protocol;

import org.pathseal.aspa.AspaTable;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;

/** What changed between two versions of the data. ASPAs and keys are few, so their old tables are kept whole. */
record Delta(VrpTable announced, VrpTable withdrawn, AspaTable aspasBefore, KeyTable keysBefore) {
    static Delta between(RpkiData before, RpkiData after) {
        return new Delta(
                after.vrps().minus(before.vrps()), before.vrps().minus(after.vrps()), before.aspas(), before.keys());
    }

    /** This change and then the next as one, without what came and went (RFC 8210 section 5.3). */
    Delta then(Delta next) {
        return new Delta(
                announced.minus(next.withdrawn).union(next.announced.minus(withdrawn)),
                withdrawn.minus(next.announced).union(next.withdrawn.minus(announced)),
                aspasBefore,
                keysBefore);
    }

    int size() {
        return announced.size() + withdrawn.size();
    }
}
