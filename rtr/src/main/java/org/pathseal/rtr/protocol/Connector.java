package org.pathseal.rtr.protocol;

/** A way to reach one cache. */
public interface Connector {
    /** One connection, from before it is made until it is closed. */
    interface Line {
        void send(byte[] bytes);

        /** Closes after what was sent. No event follows. */
        void close();
    }

    /** Called on the client's scheduler. */
    interface Events {
        void connected();

        void received(byte[] data);

        /** The connection failed or ended. */
        void closed(String cause);
    }

    Line connect(Events events);
}
