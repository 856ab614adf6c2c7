package org.pathseal.rpki.validation;

import java.time.Instant;
import java.util.concurrent.ForkJoinPool;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.pathseal.rpki.fetch.Repositories;
import org.pathseal.rpki.fetch.Store;
import org.pathseal.rtr.files.Provenance;

/** What all trust anchors share in one run of validation. */
record Run(
        Instant now,
        boolean reconsidered,
        Repositories repositories,
        @Nullable Store store,
        ForkJoinPool cores,
        BiConsumer<Object, Provenance> provenance) {}
