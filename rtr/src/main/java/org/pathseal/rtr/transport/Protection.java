package org.pathseal.rtr.transport;

import io.netty.channel.EventLoop;
import java.util.concurrent.Executor;
import org.pathseal.rtr.protocol.Connector;

/** How the connection to a cache is protected. Settings that would connect alike are equal, and none prints a secret. */
public interface Protection {
    /** {@code tcp}, {@code tcp-md5}, {@code tls} or {@code ssh}. */
    String name();

    /** Events come on the loop, and whatever may block runs on the executor. */
    Connector connector(String host, int port, EventLoop loop, Executor blocking);
}
