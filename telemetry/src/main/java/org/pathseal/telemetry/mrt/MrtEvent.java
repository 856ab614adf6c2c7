package org.pathseal.telemetry.mrt;

import org.pathseal.bgp.wire.Update;

/** What a peer did, by one record of an MRT file. A table entry reads as an UPDATE that announces it. */
public sealed interface MrtEvent {
    MrtPeer peer();

    /** The time is in microseconds since 1970. */
    long micros();

    /** Routes announced or withdrawn. With {@code addPath}, their path identifiers count. */
    record Routes(MrtPeer peer, long micros, Update update, boolean addPath) implements MrtEvent {}

    /** The peer's session ended, and its routes with it. */
    record SessionDown(MrtPeer peer, long micros) implements MrtEvent {}
}
