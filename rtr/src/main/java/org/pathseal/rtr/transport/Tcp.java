package org.pathseal.rtr.transport;

import io.netty.channel.EventLoop;
import java.util.concurrent.Executor;
import org.pathseal.rtr.protocol.Connector;

/** Plain TCP, with TCP-MD5 unless the password is empty. */
public record Tcp(String password) implements Protection {
    @Override
    public String name() {
        return password.isEmpty() ? "tcp" : "tcp-md5";
    }

    @Override
    public Connector connector(String host, int port, EventLoop loop, Executor blocking) {
        return new TcpConnector(host, port, password, socket -> {}, loop, blocking);
    }

    @Override
    public String toString() {
        return name();
    }
}
