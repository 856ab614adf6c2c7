package org.pathseal.drafts.diagnostics;

import java.util.Optional;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.drafts.common.Origination;
import org.pathseal.rov.VrpTable;

/** What the security-state TLV says about its prefixes. */
record SecurityState(int method, int validity, int reason) {
    static final SecurityState NOT_FOUND = new SecurityState(1, 1, 0);
    static final SecurityState WRONG_ORIGIN = new SecurityState(1, 2, 1);
    static final SecurityState NO_CERTIFICATE = new SecurityState(1, 2, 2);

    /** Nothing is said about a valid route, or while there are no VRPs. */
    static Optional<SecurityState> of(Origination claim, VrpTable vrps) {
        Verdict verdict = claim.under(vrps);
        if (verdict != Verdict.INVALID) {
            return Optional.of(NOT_FOUND).filter(state -> verdict == Verdict.UNKNOWN && vrps.size() > 0);
        }
        boolean onlyTooLong = claim.origin() != 0
                && vrps.covering(claim.prefix()).stream().anyMatch(vrp -> vrp.asn() == claim.origin());
        return Optional.of(onlyTooLong ? NO_CERTIFICATE : WRONG_ORIGIN);
    }

    String word() {
        return method == 1 && validity == 1 ? "not-found" : method == 1 && validity == 2 ? "invalid" : "unknown";
    }

    String text() {
        if (equals(WRONG_ORIGIN) || equals(NO_CERTIFICATE)) {
            return reason == 1 ? "no ROA names its origin" : "no ROA of its origin allows this prefix";
        }
        return equals(NOT_FOUND)
                ? "no ROA covers it"
                : "method " + method + ", validity " + validity + ", reason " + reason;
    }
}
