package org.pathseal.rtr.protocol;

import org.pathseal.bgp.values.Bytes;

/** A fault of the other end's, which ends the connection with an Error Report. */
final class RtrException extends Exception {
    private final ErrorCode code;
    private final byte[] offendingPdu;

    RtrException(ErrorCode code, String cause, byte[] offendingPdu) {
        super(cause, null, false, false);
        this.code = code;
        this.offendingPdu = offendingPdu;
    }

    /** Empty if the fault lies in an Error Report, which is never answered with another. */
    byte[] report(int version) {
        if (offendingPdu.length > 1 && offendingPdu[1] == Pdu.ERROR_REPORT) {
            return Bytes.EMPTY;
        }
        ErrorCode sent = code.existsIn(version) ? code : ErrorCode.CORRUPT_DATA;
        return new PduWriter(version)
                .error(sent, offendingPdu, String.valueOf(getMessage()))
                .take();
    }

    String describe() {
        return ErrorCode.describe(code.ordinal()) + ": " + getMessage();
    }
}
