package org.pathseal.bgp.values;

import java.net.InetSocketAddress;
import org.pathseal.input.Text;

/** An address and a TCP port. */
public record Endpoint(IpAddress address, int port) {
    /** Reads {@code 192.0.2.1:179} or {@code [2001:db8::1]:179}. Without a port, the default applies. */
    public static Endpoint parse(String typed, int defaultPort) {
        String text = typed.strip();
        int colon = text.lastIndexOf(':');
        boolean hasPort = colon > 0 && (text.indexOf(':') == colon || text.charAt(colon - 1) == ']');
        String host = hasPort ? text.substring(0, colon) : text;
        if (host.startsWith("[") && host.endsWith("]")) {
            host = host.substring(1, host.length() - 1);
        }
        return new Endpoint(
                IpAddress.parse(host.equalsIgnoreCase("localhost") ? "127.0.0.1" : host),
                hasPort ? (int) Text.number(text.substring(colon + 1), 0, 65535) : defaultPort);
    }

    public static Endpoint of(InetSocketAddress socket) {
        return new Endpoint(IpAddress.of(socket.getAddress()), socket.getPort());
    }

    public InetSocketAddress toSocketAddress() {
        return new InetSocketAddress(address.toInet(), port);
    }

    @Override
    public String toString() {
        return (address.family() == Family.IPV6 ? "[" + address + "]" : address) + ":" + port;
    }
}
