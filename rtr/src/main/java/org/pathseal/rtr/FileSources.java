package org.pathseal.rtr;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.pathseal.input.BadInputException;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.files.Export;
import org.pathseal.rtr.files.Slurm;
import org.pathseal.rtr.files.SlurmOverlap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The export and SLURM files of a feed, as last read. It is immutable. */
final class FileSources {
    static final FileSources NONE = new FileSources(FeedSettings.NONE, List.of(), List.of(), Instant.EPOCH);

    private static final Logger LOG = LoggerFactory.getLogger(FileSources.class);
    /** Records of an ageing file expire one by one, and each reading takes seconds. */
    private static final Duration EXPIRY_GRAIN = Duration.ofMinutes(1);

    private final FeedSettings settings;
    private final List<WatchedFile<Export>> exports;
    private final List<WatchedFile<Slurm>> exceptions;
    private final Instant readAt;

    private FileSources(
            FeedSettings settings,
            List<WatchedFile<Export>> exports,
            List<WatchedFile<Slurm>> exceptions,
            Instant readAt) {
        this.exceptions = exceptions;
        this.settings = settings;
        this.exports = exports;
        this.readAt = readAt;
    }

    /**
     * Reads the files of new settings, except those that are as they were.
     *
     * @throws BadInputException if one is broken
     */
    FileSources load(FeedSettings next, Instant now) {
        List<WatchedFile<Export>> loaded = next.files().stream()
                .map(path -> exports.stream()
                        .filter(old -> old.path().equals(path) && old.error().isEmpty() && !old.hasChanged())
                        .filter(old -> next.ignoreExpires() == settings.ignoreExpires())
                        .filter(old -> !expiredTooEarly(old, now))
                        .findFirst()
                        .orElseGet(() -> WatchedFile.read(path, reader(next, now))))
                .toList();
        return new FileSources(
                next,
                loaded,
                apart(next.slurm().stream()
                        .map(path -> WatchedFile.read(path, Slurm::read))
                        .toList()),
                now);
    }

    /** Reads again what has changed or begun to expire. A broken file keeps its last good content, and is tried again. */
    Optional<FileSources> poll(Instant now) {
        boolean expiryCounts = now.isBefore(readAt) || !now.isBefore(readAt.plus(EXPIRY_GRAIN));
        Predicate<WatchedFile<?>> changed = file ->
                file.hasChangedAndSettled(now) || (expiryCounts && !file.error().isEmpty());
        Predicate<WatchedFile<Export>> due = file -> changed.test(file)
                || expiredTooEarly(file, now)
                || (expiryCounts && !now.isBefore(file.content().nextExpiry()));
        boolean newExceptions = exceptions.stream().anyMatch(changed);
        if (exports.stream().noneMatch(due) && !newExceptions) {
            return Optional.empty();
        }
        return Optional.of(new FileSources(
                settings,
                exports.stream()
                        .map(file -> due.test(file) ? reread(file, reader(settings, now)) : file)
                        .toList(),
                newExceptions ? rereadExceptions() : exceptions,
                now));
    }

    /** The clock has been set back, so records that were left out may be valid after all. */
    private boolean expiredTooEarly(WatchedFile<Export> file, Instant now) {
        return now.isBefore(readAt) && file.content().expired() > 0;
    }

    private List<WatchedFile<Slurm>> rereadExceptions() {
        try {
            return apart(
                    exceptions.stream().map(file -> reread(file, Slurm::read)).toList());
        } catch (BadInputException overlap) {
            LOG.warn("{}; their last good data stays in use", overlap.getMessage());
            return exceptions.stream()
                    .map(file -> file.refused(WatchedFile.Stamp.of(file.path()), overlap))
                    .toList();
        }
    }

    private static List<WatchedFile<Slurm>> apart(List<WatchedFile<Slurm>> files) {
        SlurmOverlap.refuse(files.stream()
                .collect(Collectors.toMap(WatchedFile::path, WatchedFile::content, (a, b) -> a, LinkedHashMap::new)));
        return files;
    }

    List<Slurm> exceptions() {
        return exceptions.stream().map(WatchedFile::content).toList();
    }

    List<FeedStatus.Exceptions> exceptionStatus() {
        return exceptions.stream()
                .map(file -> new FeedStatus.Exceptions(file.path(), file.content(), file.modified(), file.error()))
                .toList();
    }

    List<RpkiData> data() {
        return exports.stream().map(file -> file.content().data()).toList();
    }

    List<FeedStatus.File> status() {
        return exports.stream()
                .map(file -> new FeedStatus.File(file.path(), file.content(), file.modified(), file.error()))
                .toList();
    }

    private static <T> WatchedFile<T> reread(WatchedFile<T> file, Function<Path, T> reader) {
        WatchedFile<T> again = file.reread(reader);
        if (!again.error().isEmpty()) {
            LOG.warn("{}; its last good data stays in use", again.error());
        }
        return again;
    }

    private static Function<Path, Export> reader(FeedSettings settings, Instant now) {
        return path -> {
            Export export = Export.read(path, settings.ignoreExpires() ? Export.IGNORE_EXPIRES : now);
            export.expiryWarning()
                    .ifPresent(warning -> LOG.warn("{}: {}; in a lab, set rpki.ignore-expires", path, warning));
            return export;
        };
    }
}
