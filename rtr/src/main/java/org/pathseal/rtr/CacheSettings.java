package org.pathseal.rtr;

import io.netty.channel.EventLoop;
import java.util.concurrent.Executor;
import org.pathseal.rtr.protocol.Connector;
import org.pathseal.rtr.protocol.RtrClient;
import org.pathseal.rtr.transport.Protection;

/**
 * One RTR cache.
 *
 * @param preference caches with the lowest number are used, and the next ones only while all of those are down
 */
public record CacheSettings(String host, int port, int preference, RtrClient.Options options, Protection protection) {
    public String name() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }

    Connector connector(EventLoop loop, Executor blocking) {
        return protection.connector(host, port, loop, blocking);
    }

    @Override
    public String toString() {
        return name();
    }
}
