package org.pathseal.drafts.diagnostics;

import java.time.Instant;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.input.Json;

/** Lets the fuzz target of all draft messages reach this package. */
public final class DiagnosticBodies {
    private DiagnosticBodies() {}

    public static Json receive(byte[] body) {
        Inbox inbox = new Inbox();
        new DiagnosticCodec(250, 23).decode(Messages.frame(250, body)).forEach(item -> inbox.add(item, Instant.EPOCH));
        return inbox.describe();
    }
}
