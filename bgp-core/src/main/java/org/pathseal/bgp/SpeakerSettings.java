package org.pathseal.bgp;

import java.util.List;
import org.pathseal.bgp.pipeline.Routing;
import org.pathseal.bgp.session.SessionSettings;
import org.pathseal.bgp.values.Endpoint;

/** Everything that a speaker is told. */
public record SpeakerSettings(List<Endpoint> listen, List<SessionSettings> sessions, Routing routing) {
    public SpeakerSettings listeningOn(List<Endpoint> endpoints) {
        return new SpeakerSettings(endpoints, sessions, routing);
    }

    public SpeakerSettings routed(Routing other) {
        return new SpeakerSettings(listen, sessions, other);
    }
}
