package org.pathseal.daemon.irr;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.pathseal.input.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds the lists in use, notices files that change, and keeps the copies in {@code state-dir} up to date. */
public final class IrrKeeper {
    private static final Logger LOG = LoggerFactory.getLogger(IrrKeeper.class);

    /** Few enough that the thousands of files of a large exchange leave an idle daemon idle. */
    private static final int FILES_PER_POLL = 128;

    private volatile IrrLists lists = IrrLists.NONE;
    private IrrLists saved = IrrLists.NONE;
    private @Nullable Path savedIn;
    private long polled;

    public IrrLists lists() {
        return lists;
    }

    public void use(IrrLists next) {
        next.warningsSince(lists).forEach(warning -> LOG.warn("IRR list {}", warning));
        lists = next;
    }

    /** Returns true if the lists in use have changed. It must not run beside {@link #use}. */
    public boolean poll(Instant now) {
        Optional<IrrLists> fresh = lists.refresh(polled, FILES_PER_POLL, now);
        polled += FILES_PER_POLL;
        fresh.ifPresent(this::use);
        return fresh.isPresent();
    }

    public synchronized void save(Path stateDir) {
        IrrLists present = lists;
        IrrLists known = stateDir.equals(savedIn) ? saved : IrrLists.NONE;
        saved = present;
        savedIn = stateDir;
        try {
            if (!present.equals(known)) {
                present.save(new IrrStore(stateDir), known);
            }
        } catch (IOException e) {
            LOG.warn("cannot save the IRR lists in {}: {}", stateDir, Text.cause(e));
        }
    }
}
