package org.pathseal.rpki.validation;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.pathseal.rtr.data.RpkiData;

/**
 * What one trust anchor gave.
 *
 * @param error why it gave nothing, or empty
 * @param expires when the anchor's own certificate, manifest or CRL ends
 * @param problems the first of them; rejections and warnings count them all
 * @param rollsAt when its successor key takes over, if one is waiting
 */
public record AnchorResult(
        String name,
        RpkiData data,
        String error,
        Instant validated,
        Instant expires,
        long objects,
        long rejections,
        long warnings,
        List<Problem> problems,
        Optional<Instant> rollsAt) {
    public boolean isValid() {
        return error.isEmpty();
    }

    /** This failure, with the data and times of an earlier result. */
    AnchorResult keeping(AnchorResult earlier) {
        return new AnchorResult(
                name,
                earlier.data,
                error,
                earlier.validated,
                earlier.expires,
                objects,
                rejections,
                warnings,
                problems,
                earlier.rollsAt);
    }
}
