package org.pathseal.bgp.session;

/** The states of RFC 4271 section 8.2.2, in the order in which a session passes them. */
public enum State {
    IDLE,
    ACTIVE,
    CONNECT,
    OPEN_SENT,
    OPEN_CONFIRM,
    ESTABLISHED
}
