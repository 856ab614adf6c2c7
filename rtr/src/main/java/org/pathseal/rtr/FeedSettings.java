package org.pathseal.rtr;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * The sources of RPKI data, and the file in which the caches' data outlives a restart.
 *
 * @param validates our own validation is one of the sources
 * @param staleAfter the age from which an export file is warned of; zero is never
 * @param awaitsKeys while no source has data, a signature whose key is missing is unverified and does not fail
 */
public record FeedSettings(
        List<CacheSettings> caches,
        List<Path> files,
        List<Path> slurm,
        boolean ignoreExpires,
        Optional<Path> archive,
        boolean validates,
        Duration staleAfter,
        boolean awaitsKeys) {
    public static final FeedSettings NONE =
            new FeedSettings(List.of(), List.of(), List.of(), false, Optional.empty(), false);

    /** With the defaults for the last two. */
    public FeedSettings(
            List<CacheSettings> caches,
            List<Path> files,
            List<Path> slurm,
            boolean ignoreExpires,
            Optional<Path> archive,
            boolean validates) {
        this(caches, files, slurm, ignoreExpires, archive, validates, Duration.ofDays(1), true);
    }
}
