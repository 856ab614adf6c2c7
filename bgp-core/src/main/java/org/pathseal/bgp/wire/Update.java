package org.pathseal.bgp.wire;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Attributes;

/**
 * A decoded UPDATE, after the error handling of RFC 7606. Withdrawals apply before announcements.
 *
 * @param refused the routes that it announced but that are treated as withdrawn
 * @param fault why routes were refused or an attribute was discarded
 */
public record Update(
        List<Nlri> withdrawn,
        List<Reach> announced,
        List<Nlri> refused,
        @Nullable String fault) {
    /** Routes of one family that share their attributes. */
    public record Reach(Attributes attributes, List<Nlri> nlri) {}
}
