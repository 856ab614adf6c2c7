package org.pathseal.rpki.fetch;

import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.stream.Stream;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.rpki.objects.Location;

/** Decides where a URI leads. Connections go to the very addresses that were checked, so a second lookup cannot differ. */
final class Addresses {
    private static final int MAX_TRIED = 4;
    private static final Prefix GLOBAL_IPV6 = Prefix.parse("2000::/3");
    private static final Prefix NAT64 = Prefix.parse("64:ff9b::/96");
    private static final List<Prefix> NOT_PUBLIC = Stream.of(
                    "0.0.0.0/8",
                    "10.0.0.0/8",
                    "100.64.0.0/10",
                    "127.0.0.0/8",
                    "169.254.0.0/16",
                    "172.16.0.0/12",
                    "192.0.0.0/24",
                    "192.0.2.0/24",
                    "192.168.0.0/16",
                    "198.18.0.0/15",
                    "198.51.100.0/24",
                    "203.0.113.0/24",
                    "224.0.0.0/3",
                    "2001::/32",
                    "2001:db8::/32",
                    "2002::/16")
            .map(Prefix::parse)
            .toList();

    private Addresses() {}

    static boolean isPublic(IpAddress address) {
        Prefix host = Prefix.host(address);
        if (NAT64.covers(host)) {
            return isPublic(IpAddress.v4((int) address.low()));
        }
        return (address.family() == Family.IPV4 || GLOBAL_IPV6.covers(host))
                && NOT_PUBLIC.stream().noneMatch(range -> range.covers(host));
    }

    static List<Endpoint> of(Location uri, FetchSettings settings) throws IOException {
        Endpoint chosen = settings.connectTo().get(uri.host() + ":" + uri.port());
        if (chosen != null) {
            return List.of(chosen);
        }
        List<IpAddress> found;
        try {
            found = Stream.of(InetAddress.getAllByName(uri.host()))
                    .map(IpAddress::of)
                    .toList();
        } catch (UnknownHostException e) {
            throw new IOException("the name " + uri.host() + " cannot be resolved", e);
        }
        List<Endpoint> allowed = found.stream()
                .filter(address -> settings.allowPrivate() || isPublic(address))
                .limit(MAX_TRIED)
                .map(address -> new Endpoint(address, uri.port()))
                .toList();
        if (allowed.isEmpty()) {
            throw new IOException(found.get(0) + " is a loopback or private address; see allow-private");
        }
        return allowed;
    }
}
