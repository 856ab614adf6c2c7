package org.pathseal.rtr;

import java.time.Instant;
import java.util.Optional;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.files.SavedSet;

/** What our own validation gives a feed, and what stands in until it first does. Only the feed's thread changes it. */
final class ValidatedSource {
    private boolean wanted;
    private Optional<Instant> standsInUntil = Optional.empty();
    private volatile Optional<RpkiData> data = Optional.empty();

    /** The stand-in is the data of the sources that validation replaces. */
    void configure(boolean validates, Optional<SavedSet> standIn) {
        wanted = validates;
        if (!validates) {
            deliver(Optional.empty());
        } else if (data.isEmpty() && standIn.isPresent()) {
            data = standIn.map(SavedSet::data);
            standsInUntil = standIn.map(set -> set.confirmed().plus(set.lifetime()));
        }
    }

    void deliver(Optional<RpkiData> validated) {
        if (!wanted || validated.isPresent() || standsInUntil.isEmpty()) {
            data = validated.filter(unused -> wanted);
            standsInUntil = Optional.empty();
        }
    }

    /** Returns true if a stand-in has just expired. */
    boolean expire(Instant now) {
        boolean over = standsInUntil.filter(now::isAfter).isPresent();
        if (over) {
            standsInUntil = Optional.empty();
            data = Optional.empty();
        }
        return over;
    }

    boolean isWanted() {
        return wanted;
    }

    Optional<RpkiData> data() {
        return data;
    }
}
