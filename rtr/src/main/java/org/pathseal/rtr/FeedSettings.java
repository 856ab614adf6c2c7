package org.pathseal.rtr;

import java.nio.file.Path;
import java.util.List;

/** The sources of RPKI data. */
public record FeedSettings(List<CacheSettings> caches, List<Path> files, List<Path> slurm, boolean ignoreExpires) {
    public static final FeedSettings NONE = new FeedSettings(List.of(), List.of(), List.of(), false);
}
