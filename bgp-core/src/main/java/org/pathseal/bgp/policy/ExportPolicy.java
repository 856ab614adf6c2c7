package org.pathseal.bgp.policy;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.values.Router;

/**
 * What one neighbour is sent. Neighbours whose policies are equal share the work of deciding and encoding.
 *
 * @param nextHops the address to give as ours in each family, where it is not the session's own
 * @param obeyWellKnown NO_EXPORT and its kin are obeyed (RFC 1997) even between clients of a route server
 * @param leakChecks Only-to-Customer is set and obeyed (RFC 9234 section 5)
 * @param blackholes routes marked BLACKHOLE are sent
 * @param draining every route is marked GRACEFUL_SHUTDOWN (RFC 8326)
 */
public record ExportPolicy(
        Router router,
        Relation relation,
        boolean reflectorClient,
        NextHopMode nextHopMode,
        Map<Family, IpAddress> nextHops,
        boolean removePrivateAs,
        boolean obeyWellKnown,
        boolean leakChecks,
        boolean blackholes,
        boolean draining,
        ActionCommunities actions,
        List<Integer> stripped,
        List<Rule> rules,
        Selection selection,
        List<StateTag> tags,
        @Nullable PathSigner signer,
        Safeguards safeguards) {
    /** Whose address a route's next hop is. */
    public enum NextHopMode {
        /** Ours towards other ASes, except as a route server; otherwise as received. */
        AUTO,
        SELF,
        UNCHANGED
    }

    /** What a check's verdict does to the choice of routes for this neighbour. */
    public enum Mode {
        TAG,
        DROP,
        PRIORITIZE
    }

    /** The mode, and the check that it follows. */
    public record Selection(Mode mode, Check check) {}

    /** With the usual safeguards of its relation. */
    public ExportPolicy(
            Router router,
            Relation relation,
            boolean reflectorClient,
            NextHopMode nextHopMode,
            Map<Family, IpAddress> nextHops,
            boolean removePrivateAs,
            boolean obeyWellKnown,
            boolean leakChecks,
            boolean blackholes,
            boolean draining,
            ActionCommunities actions,
            List<Integer> stripped,
            List<Rule> rules,
            Selection selection,
            List<StateTag> tags,
            @Nullable PathSigner signer) {
        this(
                router,
                relation,
                reflectorClient,
                nextHopMode,
                nextHops,
                removePrivateAs,
                obeyWellKnown,
                leakChecks,
                blackholes,
                draining,
                actions,
                stripped,
                rules,
                selection,
                tags,
                signer,
                Safeguards.usual(relation));
    }

    public boolean dependsOnPrefix() {
        return Rule.dependOnPrefix(rules);
    }
}
