package org.pathseal.bgp.session;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import io.netty.channel.EventLoopGroup;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** The sockets on which neighbours reach us, with their TCP-MD5 keys. The caller of {@link Sessions} is the one writer. */
final class Listeners {
    private static final IpAddress ANY_V6 = new IpAddress(Family.IPV6, 0, 0);

    private final EventLoopGroup loops;
    private final Consumer<Channel> accepted;
    private final Map<Endpoint, Channel> servers = new LinkedHashMap<>();
    private Map<Prefix, String> passwords = Map.of();
    private volatile List<Endpoint> bound = List.of();

    Listeners(EventLoopGroup loops, Consumer<Channel> accepted) {
        this.loops = loops;
        this.accepted = accepted;
    }

    /** Any thread may call this. */
    List<Endpoint> bound() {
        return bound;
    }

    /** While they do not accept, connections wait in the kernel's queue. */
    void setAccepting(boolean accepting) {
        servers.values().forEach(server -> server.config().setAutoRead(accepting));
    }

    /** Changes everything or, if an address cannot be bound or a key set, nothing. New sockets do not accept yet. */
    void apply(List<Endpoint> endpoints, Map<Prefix, String> newPasswords) {
        List<Endpoint> before = List.copyOf(servers.keySet());
        Map<Prefix, String> oldPasswords = passwords;
        try {
            change(endpoints, newPasswords);
        } catch (BadInputException e) {
            change(before, oldPasswords);
            throw e;
        } finally {
            bound = servers.values().stream()
                    .map(server -> Endpoint.of((InetSocketAddress) server.localAddress()))
                    .toList();
        }
    }

    private void change(List<Endpoint> endpoints, Map<Prefix, String> newPasswords) {
        // The IPv6 wildcard takes IPv4 too, and could not be bound beside the IPv4 one.
        List<Endpoint> wanted = endpoints.stream()
                .filter(e ->
                        !e.address().equals(IpAddress.v4(0)) || !endpoints.contains(new Endpoint(ANY_V6, e.port())))
                .toList();
        for (Endpoint endpoint : List.copyOf(servers.keySet())) {
            if (!wanted.contains(endpoint)) {
                requireNonNull(servers.remove(endpoint)).close().awaitUninterruptibly();
            }
        }
        Map<Prefix, String> changes = new HashMap<>(newPasswords);
        passwords.keySet().forEach(addresses -> changes.putIfAbsent(addresses, ""));
        changes.entrySet().removeAll(passwords.entrySet());
        passwords = newPasswords;
        servers.forEach((endpoint, server) -> setPasswords(server, endpoint, changes));
        for (Endpoint endpoint : wanted) {
            if (!servers.containsKey(endpoint)) {
                Consumer<Channel> prepare = server -> {
                    server.config().setAutoRead(false);
                    Sockets.prepareListener(server, endpoint.address().family());
                    setPasswords(server, endpoint, passwords);
                };
                servers.put(endpoint, listen(endpoint, prepare));
            }
        }
    }

    private Channel listen(Endpoint endpoint, Consumer<Channel> prepare) {
        try {
            return Sockets.listen(endpoint, loops, prepare, accepted);
        } catch (BadInputException e) {
            throw e.at("listen");
        }
    }

    private static void setPasswords(Channel server, Endpoint endpoint, Map<Prefix, String> keys) {
        Family family = endpoint.address().family();
        keys.forEach((addresses, password) -> {
            try {
                if (addresses.family() == family || endpoint.address().equals(ANY_V6)) {
                    Sockets.setPassword(server, family, addresses, password);
                }
            } catch (RuntimeException e) {
                // Removing a key fails only where it was never set.
                if (!password.isEmpty()) {
                    throw new BadInputException("cannot set the TCP-MD5 key for " + addresses + ": " + Text.cause(e)
                            + " (each key takes about 200 octets of net.core.optmem_max)");
                }
            }
        });
    }
}
