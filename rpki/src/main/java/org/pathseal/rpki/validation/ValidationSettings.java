package org.pathseal.rpki.validation;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.pathseal.input.BadInputException;
import org.pathseal.rpki.fetch.FetchSettings;
import org.pathseal.rpki.objects.Tal;

/**
 * What to validate, and how.
 *
 * @param anchors by name
 * @param reconsidered any certificate that overclaims loses only the excess
 * @param repository a tree to read in place of fetching
 * @param store what outlives the process
 */
public record ValidationSettings(
        Map<String, Tal> anchors,
        boolean reconsidered,
        Optional<Path> repository,
        Optional<Path> store,
        FetchSettings fetch,
        Duration interval) {
    /**
     * Adds a TAL under its file's name.
     *
     * @throws BadInputException if it is broken, or another has that name or key
     */
    public static Tal addAnchor(Path file, Map<String, Tal> anchors) {
        Tal tal = Tal.read(file);
        String name = String.valueOf(file.getFileName()).replaceFirst("(?i)\\.tal$", "");
        if (anchors.containsKey(name)
                || anchors.values().stream().anyMatch(other -> other.key().equals(tal.key()))) {
            throw new BadInputException(file + ": another trust anchor has the same name or key");
        }
        anchors.put(name, tal);
        return tal;
    }
}
