package org.pathseal.drafts;

import java.util.Optional;
import org.pathseal.bgp.values.Router;
import org.pathseal.drafts.diagnostics.Diagnostics;
import org.pathseal.drafts.dns.DnsValidator;
import org.pathseal.drafts.sobgp.SobgpSettings;

/** The settings of each protocol that is turned on. */
public record DraftSettings(
        Router router,
        Optional<DnsValidator.Settings> dns,
        boolean ovSignal,
        Optional<Diagnostics.Settings> diagnostics,
        Optional<SobgpSettings> sobgp) {}
