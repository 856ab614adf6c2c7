package org.pathseal.daemon.control;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;
import org.pathseal.bgp.Speaker;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgpsec.ecdsa.Verification;
import org.pathseal.daemon.config.Settings;
import org.pathseal.daemon.irr.IrrLists;
import org.pathseal.drafts.Drafts;
import org.pathseal.rpki.validation.RelyingParty;
import org.pathseal.rtr.FeedStatus;
import org.pathseal.rtr.protocol.RtrCache;

/** What the control socket and HTTP may see of the daemon. Any thread may call it. */
public interface Running {
    /** Facts about the process. */
    record About(
            String version,
            Path configuration,
            Instant started,
            Instant reloaded,
            Instant now,
            Optional<Endpoint> http) {}

    Settings settings();

    Speaker speaker();

    FeedStatus rpki();

    RelyingParty relyingParty();

    Drafts drafts();

    /** Our own RTR cache. */
    Optional<RtrCache> served();

    Verification verification();

    IrrLists irr();

    Monitors monitors();

    Clock clock();

    boolean isStopping();

    /** How many lines the rate limit has kept out of the log. */
    long logLinesLeftOut();

    About about();

    /** Stores who is disabled now. Returns false if that will not outlive a restart. */
    default boolean saveDisabled() {
        return false;
    }

    /**
     * Applies the configuration file, or says what that would do.
     *
     * @throws BadInputException if the file is wrong, in which case nothing has changed
     */
    Reload reload(boolean dryRun);
}
