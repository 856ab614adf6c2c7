package org.pathseal.rtr.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.input.Text;

/** A view of one whole PDU in a buffer, with the numbers that the protocol defines. */
record Pdu(byte[] bytes, int start) {
    static final int HEADER = 8;
    static final int MAX_LENGTH = 65_535;
    static final int MAX_VERSION = 2;

    static final int SERIAL_NOTIFY = 0;
    static final int SERIAL_QUERY = 1;
    static final int RESET_QUERY = 2;
    static final int CACHE_RESPONSE = 3;
    static final int IPV4_PREFIX = 4;
    static final int IPV6_PREFIX = 6;
    static final int END_OF_DATA = 7;
    static final int CACHE_RESET = 8;
    static final int ROUTER_KEY = 9;
    static final int ERROR_REPORT = 10;
    static final int ASPA = 11;

    int version() {
        return u8(0);
    }

    int type() {
        return u8(1);
    }

    /** The session id, the error code, or flags. */
    int field() {
        return u16(2);
    }

    int length() {
        return i32(4);
    }

    int u8(int offset) {
        return Bytes.u8(bytes, start + offset);
    }

    int u16(int offset) {
        return Bytes.u16(bytes, start + offset);
    }

    int i32(int offset) {
        return Bytes.i32(bytes, start + offset);
    }

    byte[] slice(int from, int to) {
        return Arrays.copyOfRange(bytes, start + from, start + to);
    }

    void expectLength(int wanted) throws RtrException {
        if (length() != wanted) {
            throw fault(ErrorCode.CORRUPT_DATA, "a PDU of type " + type() + " has " + length() + " octets");
        }
    }

    RtrException fault(ErrorCode code, String cause) {
        return new RtrException(code, cause, slice(0, Math.min(length(), 256)));
    }

    /** An Error Report's code and its text, which is a stranger's. */
    String describeError() {
        long textAt = length() < 16 ? Long.MAX_VALUE : 16 + Integer.toUnsignedLong(i32(8));
        String text = textAt >= length()
                ? ""
                : new String(slice((int) textAt, length()), UTF_8)
                        .replace("\0", "")
                        .strip();
        return ErrorCode.describe(field()) + (text.isEmpty() ? "" : ": " + Text.quote(text));
    }
}
