package org.pathseal.daemon.config;

import java.nio.file.Path;
import java.util.List;

/** Where one neighbour's IRR lists come from, beside those that are written in the configuration. */
public record IrrSource(String asSet, List<Path> prefixFiles, List<Path> originFiles) {}
