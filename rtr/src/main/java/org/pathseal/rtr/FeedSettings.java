package org.pathseal.rtr;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * The sources of RPKI data, and the file in which the caches' data outlives a restart.
 *
 * @param validates our own validation is one of the sources
 */
public record FeedSettings(
        List<CacheSettings> caches,
        List<Path> files,
        List<Path> slurm,
        boolean ignoreExpires,
        Optional<Path> archive,
        boolean validates) {
    public static final FeedSettings NONE =
            new FeedSettings(List.of(), List.of(), List.of(), false, Optional.empty(), false);
}
