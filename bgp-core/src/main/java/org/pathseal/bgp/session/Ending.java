package org.pathseal.bgp.session;

/**
 * How a session ended.
 *
 * @param notification the whole message that was sent or received, or empty
 * @param cause for people
 */
public record Ending(boolean byUs, byte[] notification, String cause) {}
