package org.pathseal.rpki.objects;

import java.time.Instant;
import java.util.Optional;
import org.pathseal.input.Json;

/** Something that a repository publishes, or that leads to one. */
public interface RpkiObject {
    /** The largest manifest or CRL. */
    int MAX_OCTETS = 8 << 20;

    /** The largest object of any other kind. */
    int MAX_SMALL_OCTETS = 2 << 20;

    static int maxOctets(String fileName) {
        return fileName.endsWith(".mft") || fileName.endsWith(".crl") ? MAX_OCTETS : MAX_SMALL_OCTETS;
    }

    Json describe();

    /** Why it is not in force at this time, if it is not. */
    Optional<String> untimely(Instant now);
}
