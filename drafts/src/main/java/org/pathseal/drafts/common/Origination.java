package org.pathseal.drafts.common;

import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.rov.OriginValidator;
import org.pathseal.rov.VrpTable;

/** That an AS originates a prefix. */
public record Origination(Prefix prefix, int origin) {
    public static Origination of(Announcement route) {
        return new Origination(route.prefix(), OriginValidator.originOf(route));
    }

    public Verdict under(VrpTable vrps) {
        return vrps.judge(prefix, origin);
    }
}
