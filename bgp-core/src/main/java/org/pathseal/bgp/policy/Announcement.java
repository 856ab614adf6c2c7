package org.pathseal.bgp.policy;

import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;

/** A route as a neighbour sent it. */
public record Announcement(Prefix prefix, Attributes attributes, Peer peer) {}
