package org.pathseal.bgp.session;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.ProtocolException;

/** Cuts a byte stream into messages. Runs of UPDATEs stay together, so that they cross the pipeline as one. */
final class Framer {
    private static final int RUN_OCTETS = 8 << 10;

    interface Receiver {
        void updates(byte[] messages) throws ProtocolException;

        /** Any other message, End-of-RIB included. */
        void message(byte[] message) throws ProtocolException;

        boolean isClosed();

        default boolean isExtension(int type) {
            return false;
        }
    }

    private final Receiver receiver;
    private final int maxLength;
    private @Nullable ByteSink unfinished;

    Framer(Receiver receiver, int maxLength) {
        this.receiver = receiver;
        this.maxLength = maxLength;
    }

    void accept(byte[] data) throws ProtocolException {
        ByteSink joined = unfinished == null ? null : unfinished.bytes(data);
        byte[] bytes = joined == null ? data : joined.array();
        int size = joined == null ? data.length : joined.size();
        int used = deliver(bytes, size);
        if (used > 0 || joined == null) {
            unfinished = used == size ? null : new ByteSink().bytes(bytes, used, size - used);
        }
    }

    private int deliver(byte[] bytes, int size) throws ProtocolException {
        int runStart = 0;
        int at = 0;
        while (size - at >= Messages.HEADER && !receiver.isClosed()) {
            try {
                checkHeader(bytes, at);
            } catch (ProtocolException e) {
                deliverRun(bytes, runStart, at);
                throw e;
            }
            int end = at + Messages.length(bytes, at);
            if (end > size) {
                break;
            }
            if (Messages.type(bytes, at) != Messages.UPDATE || Messages.endOfRib(bytes, at) != null) {
                deliverRun(bytes, runStart, at);
                receiver.message(Arrays.copyOfRange(bytes, at, end));
                runStart = end;
            } else if (end - runStart >= RUN_OCTETS) {
                deliverRun(bytes, runStart, end);
                runStart = end;
            }
            at = end;
        }
        deliverRun(bytes, runStart, at);
        return at;
    }

    /** An extension judges its own lengths, so that a fault in one of its messages need not end the session. */
    private void checkHeader(byte[] bytes, int at) throws ProtocolException {
        int type = Messages.type(bytes, at);
        if (type > Messages.ROUTE_REFRESH && receiver.isExtension(type)) {
            Messages.checkFrame(bytes, at, Messages.MAX_EXTENDED_LENGTH);
        } else {
            Messages.checkHeader(bytes, at, maxLength);
        }
    }

    private void deliverRun(byte[] bytes, int from, int to) throws ProtocolException {
        if (to > from) {
            receiver.updates(Arrays.copyOfRange(bytes, from, to));
        }
    }
}
