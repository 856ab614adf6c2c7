package org.pathseal.telemetry.mrt;

import org.pathseal.bgp.values.IpAddress;

/** A collector's neighbour. */
public record MrtPeer(IpAddress address, int asn) {}
