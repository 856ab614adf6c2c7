package org.pathseal.bgp.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** A NOTIFICATION message (RFC 4271 section 4.5). */
public record Notification(int code, int subcode, byte[] data) {
    private static final Map<Integer, String> NAMES = new HashMap<>();

    static final Notification NOT_SYNCHRONIZED = named(1, 1, "connection not synchronized");
    static final Notification BAD_LENGTH = named(1, 2, "bad message length");
    static final Notification BAD_TYPE = named(1, 3, "bad message type");
    static final Notification MALFORMED_OPEN = named(2, 0, "malformed OPEN");
    public static final Notification UNSUPPORTED_VERSION = named(2, 1, "unsupported version");
    public static final Notification BAD_PEER_AS = named(2, 2, "bad peer AS");
    public static final Notification BAD_IDENTIFIER = named(2, 3, "bad BGP identifier");
    static final Notification UNSUPPORTED_PARAMETER = named(2, 4, "unsupported optional parameter");
    public static final Notification BAD_HOLD_TIME = named(2, 6, "unacceptable hold time");
    public static final Notification UNSUPPORTED_CAPABILITY = named(2, 7, "unsupported capability");
    public static final Notification ROLE_MISMATCH = named(2, 11, "role mismatch");
    static final Notification MALFORMED_ATTRIBUTE_LIST = named(3, 1, "malformed attribute list");
    static final Notification UNRECOGNIZED_WELL_KNOWN = named(3, 2, "unrecognized well-known attribute");
    static final Notification ATTRIBUTE_FLAGS = named(3, 4, "attribute flags error");
    static final Notification OPTIONAL_ATTRIBUTE = named(3, 9, "optional attribute error");
    static final Notification INVALID_NETWORK = named(3, 10, "invalid network field");
    public static final Notification HOLD_TIMER_EXPIRED = named(4, 0, "hold timer expired");
    public static final Notification UNEXPECTED_IN_OPEN_SENT = named(5, 1, "unexpected message in OpenSent");
    public static final Notification UNEXPECTED_IN_OPEN_CONFIRM = named(5, 2, "unexpected message in OpenConfirm");
    public static final Notification UNEXPECTED_IN_ESTABLISHED = named(5, 3, "unexpected message in Established");
    public static final Notification CEASE = named(6, 0, "cease");
    public static final Notification PREFIX_LIMIT = named(6, 1, "maximum number of prefixes reached");
    public static final Notification SHUTDOWN = named(6, 2, "administrative shutdown");
    public static final Notification DECONFIGURED = named(6, 3, "peer de-configured");
    public static final Notification RESET = named(6, 4, "administrative reset");
    public static final Notification REJECTED = named(6, 5, "connection rejected");
    public static final Notification RECONFIGURED = named(6, 6, "other configuration change");
    public static final Notification COLLISION = named(6, 7, "connection collision resolution");
    public static final Notification OUT_OF_RESOURCES = named(6, 8, "out of resources");
    public static final Notification HARD_RESET = named(6, 9, "hard reset");
    static final Notification BAD_REFRESH_LENGTH = named(7, 1, "invalid ROUTE-REFRESH length");
    public static final Notification SEND_HOLD_TIMER_EXPIRED = named(8, 0, "send hold timer expired");

    /** RFC 9003 section 2. */
    static final int MAX_COMMUNICATION = 255;

    private static final int MAX_DATA = Messages.MAX_LENGTH - Messages.HEADER - 4;
    private static final List<String> CODES =
            List.of("error", "header error", "OPEN error", "UPDATE error", "hold timer expired", "FSM error", "cease");

    private static Notification named(int code, int subcode, String name) {
        NAMES.put(code << 8 | subcode, name);
        return new Notification(code, subcode, Bytes.EMPTY);
    }

    public static Notification decode(byte[] message) {
        return fromBody(message, Messages.HEADER);
    }

    private static Notification fromBody(byte[] bytes, int at) {
        return new Notification(
                Bytes.u8(bytes, at), Bytes.u8(bytes, at + 1), Arrays.copyOfRange(bytes, at + 2, bytes.length));
    }

    /** RFC 4486 section 4. */
    public static Notification prefixLimit(Family family, int limit) {
        return PREFIX_LIMIT.with(
                new ByteSink().u16(family.afi()).u8(Family.UNICAST).i32(limit).toBytes());
    }

    /** Adds data, cut so that the message fits any peer even inside a Hard Reset. */
    public Notification with(byte... newData) {
        return new Notification(code, subcode, Arrays.copyOf(newData, Math.min(newData.length, MAX_DATA)));
    }

    /** Adds a shutdown communication (RFC 9003). */
    public Notification saying(String text) {
        byte[] utf8 = text.getBytes(UTF_8);
        if (utf8.length > MAX_COMMUNICATION) {
            throw new BadInputException(
                    "the message has " + utf8.length + " octets; the limit is " + MAX_COMMUNICATION);
        }
        return text.isEmpty()
                ? this
                : with(new ByteSink().u8(utf8.length).bytes(utf8).toBytes());
    }

    public boolean is(Notification kind) {
        return code == kind.code && subcode == kind.subcode;
    }

    /** True where no quick return of the session is expected, so its routes should go (RFC 8538 section 5.1). */
    public boolean isFinal() {
        return is(PREFIX_LIMIT)
                || is(OUT_OF_RESOURCES)
                || is(SHUTDOWN)
                || is(DECONFIGURED)
                || is(RESET)
                || is(RECONFIGURED)
                || is(CEASE);
    }

    /** RFC 8538 section 3.1. */
    public Notification asHardReset() {
        return new Notification(HARD_RESET.code, HARD_RESET.subcode, body());
    }

    public byte[] encode() {
        return Messages.frame(Messages.NOTIFICATION, body());
    }

    private byte[] body() {
        return new ByteSink().u8(code).u8(subcode).bytes(data).toBytes();
    }

    @Override
    public String toString() {
        return is(HARD_RESET) && data.length >= 2
                ? "hard reset: " + fromBody(data, 0).describe()
                : describe();
    }

    private String describe() {
        String name = NAMES.getOrDefault(code << 8 | subcode, CODES.get(code < CODES.size() ? code : 0));
        boolean speaks = (is(SHUTDOWN) || is(RESET)) && data.length > 1;
        return name + " (" + code + "/" + subcode + ")" + (speaks ? ": " + communication() : "");
    }

    private String communication() {
        int length = Bytes.u8(data, 0);
        try {
            CharBuffer text = UTF_8.newDecoder().decode(ByteBuffer.wrap(data, 1, Math.min(length, data.length - 1)));
            return length < data.length ? "\"" + Text.printable(text.toString()) + "\"" : "a message that is cut short";
        } catch (CharacterCodingException e) {
            return "a message that is not UTF-8";
        }
    }
}
