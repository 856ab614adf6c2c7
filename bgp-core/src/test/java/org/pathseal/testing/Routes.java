package org.pathseal.testing;

import java.util.List;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.NextHop;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.values.Router;

/** Routes and neighbours for tests. We are AS 64500. */
public final class Routes {
    public static final Router US =
            Router.of(64500, IpAddress.parse("192.0.2.1").v4Bits());

    private Routes() {}

    public static Peer peer(int asn, Relation relation) {
        return peer("192.0.2." + (10 + asn % 200), asn, relation, US.asn());
    }

    public static Peer peer(String address, int asn, Relation relation, int ourAsn) {
        IpAddress at = IpAddress.parse(address);
        return new Peer(
                "as" + asn, false, at, asn, at.v4Bits(), relation, false, IpAddress.parse("192.0.2.1"), ourAsn, ourAsn);
    }

    public static Attributes attributes(String path, String... communities) {
        Attributes attributes =
                Attributes.OWN.withPath(AsPath.parse(path)).withNextHop(NextHop.of(IpAddress.parse("192.0.2.250")));
        for (String community : communities) {
            attributes = Community.parse(community).addTo(attributes);
        }
        return attributes;
    }

    public static Announcement announcement(String prefix, String path, Peer from) {
        return new Announcement(Prefix.parse(prefix), attributes(path), from);
    }

    public static List<String> notes(Validator validator, Announcement route) {
        Recorder recorder = Recorder.on();
        validator.judge(route, recorder);
        return recorder.notes().stream().map(Recorder.Note::text).toList();
    }
}
