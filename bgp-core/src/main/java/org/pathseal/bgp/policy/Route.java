package org.pathseal.bgp.policy;

import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;

/**
 * A route that import policy accepted, with the attributes and verdicts that it left.
 *
 * @param pathId the neighbour's identifier for it (RFC 7911)
 * @param id ours, which is above zero and unique in its family while the route lives
 */
public record Route(Prefix prefix, Peer peer, int pathId, int id, Attributes attributes, int verdicts) {}
