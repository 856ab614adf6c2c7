package org.pathseal.rpki.objects;

import java.time.Instant;
import java.util.Optional;

/** A span of time, both ends included. */
public record Validity(Instant from, Instant until) {
    public Validity {
        Der.require(!until.isBefore(from), "its validity ends before it starts");
    }

    Optional<String> untimely(String subject, Instant now) {
        if (now.isBefore(from)) {
            return Optional.of(subject + " is not valid before " + from);
        }
        return now.isAfter(until) ? Optional.of(subject + " expired at " + until) : Optional.empty();
    }
}
