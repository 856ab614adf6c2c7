package org.pathseal.rtr;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.files.Export;
import org.pathseal.rtr.files.Slurm;
import org.pathseal.rtr.files.SlurmOverlap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The export and SLURM files of a feed, as last read. It is immutable. */
final class FileSources {
    static final FileSources NONE =
            new FileSources(FeedSettings.NONE, List.of(), List.of(), Instant.EPOCH, Instant.EPOCH);

    private static final Logger LOG = LoggerFactory.getLogger(FileSources.class);
    /** A file may become readable without changing, when its permissions are mended. */
    private static final Duration RETRY = Duration.ofMinutes(1);

    private final FeedSettings settings;
    private final List<WatchedFile<Export>> exports;
    private final List<WatchedFile<Slurm>> exceptions;
    /** The time by which the records were last judged. */
    private final Instant readAt;

    private final Instant retriedAt;

    private FileSources(
            FeedSettings settings,
            List<WatchedFile<Export>> exports,
            List<WatchedFile<Slurm>> exceptions,
            Instant readAt,
            Instant retriedAt) {
        this.retriedAt = retriedAt;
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
                now,
                now);
    }

    /**
     * Reads again what has changed, and leaves out the records that have expired. A broken file keeps its last good content,
     * which expires all the same, and is tried again.
     */
    Optional<FileSources> poll(Instant now) {
        boolean retries = now.isBefore(retriedAt) || !now.isBefore(retriedAt.plus(RETRY));
        Predicate<WatchedFile<?>> changed = file ->
                file.hasChangedAndSettled(now) || (retries && !file.error().isEmpty());
        List<WatchedFile<Export>> next = exports.stream()
                .map(file ->
                        changed.test(file) || expiredTooEarly(file, now) ? reread(file, reader(settings, now)) : file)
                .map(file -> expire(file, now))
                .toList();
        boolean newExceptions = exceptions.stream().anyMatch(changed);
        if (next.equals(exports) && !newExceptions && !(retries && hasBrokenFile())) {
            return Optional.empty();
        }
        return Optional.of(new FileSources(
                settings, next, newExceptions ? rereadExceptions() : exceptions, now, retries ? now : retriedAt));
    }

    private boolean hasBrokenFile() {
        return exports.stream().anyMatch(file -> !file.error().isEmpty());
    }

    private WatchedFile<Export> expire(WatchedFile<Export> file, Instant now) {
        Export before = file.content();
        if (now.isBefore(before.nextExpiry())
                && !(expiredTooEarly(file, now) && !file.error().isEmpty())) {
            return file;
        }
        Export after = before.at(now);
        if (before.expired() == 0 || after.data().size() == 0) {
            after.expiryWarning().ifPresent(warning -> LOG.warn("{}: {}", file.path(), warning));
        }
        return file.withContent(after);
    }

    /** True if there are exports, and time has left none of them a record. */
    boolean haveAllExpired() {
        return exports.stream()
                .allMatch(file ->
                        file.content().expired() > 0 && file.content().data().size() == 0);
    }

    /** What is wrong with files that are in use all the same. */
    List<String> warnings(Instant now) {
        return Stream.concat(
                        status().stream()
                                .filter(file -> file.isStale(settings.staleAfter(), now))
                                .map(file -> file.path() + ": its data is stale: it was built at "
                                        + file.built().truncatedTo(ChronoUnit.SECONDS)
                                        + ", so it is older than rpki.stale-after; is its validator still running?"),
                        exceptions.stream()
                                .flatMap(file -> file.content().deviations().stream()
                                        .map(deviation -> file.path() + ": " + deviation)))
                .map(Text::printable)
                .toList();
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
