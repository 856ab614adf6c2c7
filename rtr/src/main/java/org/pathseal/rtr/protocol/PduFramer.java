package org.pathseal.rtr.protocol;

import java.util.Arrays;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.input.internal.Plural;

/** Cuts a byte stream into PDUs. */
final class PduFramer {
    interface Receiver {
        /** Returns false to drop the rest of the stream. */
        boolean accept(Pdu pdu) throws RtrException;
    }

    private byte[] unfinished = Bytes.EMPTY;

    void accept(byte[] data, Receiver receiver) throws RtrException {
        byte[] bytes = unfinished.length == 0
                ? data
                : new ByteSink(unfinished.length + data.length)
                        .bytes(unfinished)
                        .bytes(data)
                        .array();
        int at = 0;
        while (bytes.length - at >= Pdu.HEADER) {
            Pdu pdu = new Pdu(bytes, at);
            if (pdu.length() < Pdu.HEADER || pdu.length() > Pdu.MAX_LENGTH) {
                throw new RtrException(
                        ErrorCode.CORRUPT_DATA,
                        "a PDU claims " + Plural.of(Integer.toUnsignedLong(pdu.length()), "octet"),
                        pdu.slice(0, Pdu.HEADER));
            }
            if (at + pdu.length() > bytes.length) {
                break;
            }
            at = receiver.accept(pdu) ? at + pdu.length() : bytes.length;
        }
        unfinished = Arrays.copyOfRange(bytes, at, bytes.length);
    }
}
