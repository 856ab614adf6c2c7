package org.pathseal.bgp.pipeline;

/** A long walk on the RIB thread, done in slices between other work. Jobs do not depend on each other's order. */
interface Job {
    /** Signatures take a thousand times longer than anything else, so a slice verifies only this many routes. */
    int SIGNED_SLICE = 256;
    /** The attributes that a slice replaces stay in memory until it is exported, so it ends after this many octets of them. */
    int SLICE_OCTETS = 2 << 20;

    /** Does a slice, and returns true when the job is done. */
    boolean step();
}
