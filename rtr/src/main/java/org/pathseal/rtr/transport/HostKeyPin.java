package org.pathseal.rtr.transport;

import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.pathseal.bgpsec.ecdsa.P256;
import org.pathseal.input.BadInputException;

/**
 * The one SSH host key that a cache may show.
 *
 * @param type such as {@code ssh-ed25519}, or empty if only the fingerprint is known
 */
public record HostKeyPin(String type, String fingerprint) {
    private static final Pattern FINGERPRINT = Pattern.compile("SHA256:[A-Za-z0-9+/]{43}");
    private static final Pattern PUBLIC_KEY =
            Pattern.compile("(ssh-(?:rsa|ed25519)|ecdsa-sha2-nistp\\d{3})\\s+(AAAA\\S+)");

    /** Reads a line of a .pub file, of known_hosts, or of {@code ssh-keygen -l}. */
    public static HostKeyPin parse(String text) {
        Matcher key = PUBLIC_KEY.matcher(text);
        Matcher fingerprint = FINGERPRINT.matcher(text);
        try {
            if (key.find()) {
                return new HostKeyPin(
                        key.group(1), fingerprintOf(Base64.getDecoder().decode(key.group(2))));
            }
        } catch (IllegalArgumentException e) {
            throw new BadInputException("the key is not whole Base64");
        }
        if (fingerprint.find()) {
            return new HostKeyPin("", fingerprint.group());
        }
        throw new BadInputException(
                "give the cache's public key, as \"ssh-ed25519 AAAA...\", or its fingerprint, as \"SHA256:...\"");
    }

    static String fingerprintOf(byte[] key) {
        return "SHA256:"
                + Base64.getEncoder()
                        .withoutPadding()
                        .encodeToString(P256.digest("SHA-256").digest(key));
    }
}
