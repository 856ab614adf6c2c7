package org.pathseal.rpki.objects;

import java.time.Instant;
import java.util.Optional;

/** An object under RFC 6488, signed with the key of a certificate that it carries. */
public interface SignedObject extends RpkiObject {
    ResourceCertificate certificate();

    @Override
    default Optional<String> untimely(Instant now) {
        return certificate().untimely(now);
    }
}
