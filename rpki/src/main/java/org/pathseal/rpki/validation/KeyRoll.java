package org.pathseal.rpki.validation;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.pathseal.input.AtomicFiles;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import org.pathseal.rpki.objects.Tal;

/**
 * Where a configured trust anchor stands in the key rolls of RFC 9691.
 *
 * @param current the key that has taken over, if one has
 * @param successor a verified successor, and since when it has been seen without a break
 */
record KeyRoll(Optional<Tal> current, Optional<Tal> successor, Instant since) {
    static final KeyRoll NONE = new KeyRoll(Optional.empty(), Optional.empty(), Instant.EPOCH);

    private static final Duration ACCEPTANCE = Duration.ofDays(30);
    private static final int MAX_OCTETS = 1 << 20;

    static KeyRoll read(Path file) {
        if (!Files.exists(file)) {
            return NONE;
        }
        Json saved = Json.parse(InputFiles.readText(file, MAX_OCTETS));
        return new KeyRoll(
                tal(saved.get("current")),
                tal(saved.get("successor")),
                Instant.ofEpochSecond(Text.number(saved.require("since").text(), 0, Instant.MAX.getEpochSecond() / 2)));
    }

    private static Optional<Tal> tal(Json text) {
        return text.isNull() ? Optional.empty() : Optional.of(Tal.parse(text.text()));
    }

    void write(Path file) throws IOException {
        Json saved = Json.object()
                .put("current", current.map(Tal::text).orElse(null))
                .put("successor", successor.map(Tal::text).orElse(null))
                .put("since", since.getEpochSecond());
        Files.createDirectories(file.getParent());
        AtomicFiles.replace(file, out -> out.write((saved + "\n").getBytes(UTF_8)));
    }

    /** The state after a run that verified this successor, or none. */
    KeyRoll after(Optional<Tal> verified, Instant now) {
        if (verified.isEmpty()) {
            return new KeyRoll(current, Optional.empty(), Instant.EPOCH);
        }
        if (successor.filter(verified.get()::isSameAnchor).isEmpty()) {
            return new KeyRoll(current, verified, now);
        }
        return now.isBefore(since.plus(ACCEPTANCE)) ? this : new KeyRoll(verified, Optional.empty(), Instant.EPOCH);
    }

    Optional<Instant> rollsAt() {
        return successor.map(unused -> since.plus(ACCEPTANCE));
    }
}
