package org.pathseal.bgp.session;

/**
 * A protocol that the speaker itself does not know, and that runs on a session if both sides offer its capability.
 *
 * @param capabilityOctets the length of the capability's value, which is all zeros
 * @param messageType that of its own message, or {@link #NO_MESSAGE}
 */
public record Extension(String name, int capability, int capabilityOctets, int messageType) {
    public static final int NO_MESSAGE = -1;
}
