package org.pathseal.rtr;

import io.netty.channel.EventLoop;
import java.util.concurrent.Executor;
import org.pathseal.rtr.protocol.Connector;
import org.pathseal.rtr.protocol.RtrClient;
import org.pathseal.rtr.protocol.TcpConnector;

/**
 * One RTR cache.
 *
 * @param preference caches with the lowest number are used, and the next ones only while all of those are down
 * @param password the TCP-MD5 key, or empty
 */
public record CacheSettings(String host, int port, int preference, RtrClient.Options options, String password) {
    public String name() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }

    Connector connector(EventLoop loop, Executor blocking) {
        return new TcpConnector(host, port, password, loop, blocking);
    }

    /** Leaves the password out. */
    @Override
    public String toString() {
        return name();
    }
}
