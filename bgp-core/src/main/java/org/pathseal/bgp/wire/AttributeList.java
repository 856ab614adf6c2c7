package org.pathseal.bgp.wire;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Relation;

/**
 * The path attributes of one message, checked against {@link AttributeRules}. It is reused from message to message,
 * by one thread.
 */
final class AttributeList {
    private static final int KIND_FLAGS = Attribute.OPTIONAL | Attribute.TRANSITIVE;
    private static final int LARGE_OCTETS = 12;
    private static final int COMPARED_IN_PAIRS = 32;

    private final int[] offsets = new int[256];
    private final BitSet seen = new BitSet(256);
    private final BitSet kept = new BitSet(256);
    private final ByteSink scratch = new ByteSink(256);
    private final boolean archived;
    private byte[] bytes = Bytes.EMPTY;
    private @Nullable String withdrawCause;
    private @Nullable String discardCause;

    AttributeList(boolean archived) {
        this.archived = archived;
    }

    void read(byte[] source, int from, int to, Dialect dialect, Relation relation) throws ProtocolException {
        bytes = source;
        seen.clear();
        kept.clear();
        withdrawCause = null;
        discardCause = null;
        for (int at = from; at < to; at = Attribute.end(bytes, at)) {
            if (Attribute.valueStart(bytes, at) > to || Attribute.end(bytes, at) > to) {
                overrun(at, to);
                return;
            }
            readOne(at, dialect, relation);
        }
    }

    /** RFC 7606 section 4, unless the routes are in the very attribute that cannot be read (section 3 j). */
    private void overrun(int at, int to) throws ProtocolException {
        if (at + 1 < to && carriesRoutes(Attribute.of(Bytes.u8(bytes, at + 1)))) {
            throw new ProtocolException(
                    Notification.MALFORMED_ATTRIBUTE_LIST, "a multiprotocol attribute is cut short");
        }
        withdraw("an attribute overruns the attribute list");
    }

    private void readOne(int at, Dialect dialect, Relation relation) throws ProtocolException {
        int code = Bytes.u8(bytes, at + 1);
        Attribute attribute = Attribute.of(code);
        if (seen.get(code)) { // RFC 7606 section 3 g
            if (carriesRoutes(attribute)) {
                throw new ProtocolException(Notification.MALFORMED_ATTRIBUTE_LIST, attribute + " appears twice");
            }
            discardCause = "attribute " + code + " appears twice";
            return;
        }
        seen.set(code);
        offsets[code] = at;
        if (attribute == null) { // RFC 4271 sections 5 and 6.3
            if ((bytes[at] & Attribute.OPTIONAL) == 0) {
                throw reset(Notification.UNRECOGNIZED_WELL_KNOWN, at, "attribute " + code + " is marked well-known");
            }
            kept.set(code, (bytes[at] & Attribute.TRANSITIVE) != 0);
            return;
        }
        AttributeRules.Rule rule = archived && attribute == Attribute.AS_PATH
                ? AttributeRules.ARCHIVED_PATH
                : AttributeRules.of(attribute);
        if (!rule.source().includes(relation, dialect.fourOctetAs())) {
            return;
        }
        int start = Attribute.valueStart(bytes, at);
        boolean flagsFit = (bytes[at] & KIND_FLAGS) == attribute.flags();
        if (flagsFit
                && rule.syntax()
                        .accepts(bytes, start, Attribute.end(bytes, at) - start, dialect.fourOctetAs() ? 4 : 2)) {
            kept.set(code);
            return;
        }
        String cause = attribute + (flagsFit ? " is malformed" : " has wrong flags");
        // RFC 7606 section 3 c: wrong flags cost at least the routes.
        switch (flagsFit || rule.cost() == AttributeRules.Cost.RESET ? rule.cost() : AttributeRules.Cost.WITHDRAW) {
            case DISCARD -> discardCause = cause;
            case WITHDRAW -> {
                // RFC 4760 section 3: NEXT_HOP is ignored beside multiprotocol routes, so the decoder judges it.
                if (attribute != Attribute.NEXT_HOP) {
                    withdraw(cause);
                }
            }
            case RESET ->
                throw reset(flagsFit ? Notification.OPTIONAL_ATTRIBUTE : Notification.ATTRIBUTE_FLAGS, at, cause);
        }
    }

    private static boolean carriesRoutes(@Nullable Attribute attribute) {
        return attribute == Attribute.MP_REACH_NLRI || attribute == Attribute.MP_UNREACH_NLRI;
    }

    ProtocolException malformed(Attribute attribute, String cause) {
        return reset(Notification.OPTIONAL_ATTRIBUTE, offsets[attribute.code()], attribute + " " + cause);
    }

    private ProtocolException reset(Notification kind, int at, String cause) {
        return new ProtocolException(kind.with(Arrays.copyOfRange(bytes, at, Attribute.end(bytes, at))), cause);
    }

    /** Notes a fault that costs the message's routes. The first one is reported. */
    void withdraw(String cause) {
        if (withdrawCause == null) {
            withdrawCause = cause;
        }
    }

    void discard(String cause) {
        discardCause = cause;
    }

    boolean isWithdrawn() {
        return withdrawCause != null;
    }

    @Nullable
    String fault() {
        return withdrawCause != null ? withdrawCause : discardCause;
    }

    boolean has(Attribute attribute) {
        return kept.get(attribute.code());
    }

    int start(Attribute attribute) {
        return Attribute.valueStart(bytes, offsets[attribute.code()]);
    }

    int end(Attribute attribute) {
        return Attribute.end(bytes, offsets[attribute.code()]);
    }

    /** The attributes that stay with a route, in type order and with their flags in normal form. */
    byte[] normalized() {
        scratch.clear();
        for (int code = kept.nextSetBit(0); code >= 0; code = kept.nextSetBit(code + 1)) {
            Attribute attribute = Attribute.of(code);
            if (attribute == Attribute.NEXT_HOP || carriesRoutes(attribute)) {
                continue;
            }
            int at = offsets[code];
            int flags = bytes[at] & KIND_FLAGS;
            if (flags == KIND_FLAGS) {
                flags |= attribute == null ? Attribute.PARTIAL : bytes[at] & Attribute.PARTIAL;
            }
            int start = Attribute.valueStart(bytes, at);
            int length = Attribute.end(bytes, at) - start;
            if (attribute == Attribute.LARGE_COMMUNITIES && !archived && mayRepeatLargeCommunities(start, length)) {
                byte[] distinct = distinctLargeCommunities(start, length);
                Attribute.writeHeader(scratch, flags, code, distinct.length);
                scratch.bytes(distinct);
            } else {
                Attribute.writeHeader(scratch, flags, code, length);
                scratch.bytes(bytes, start, length);
            }
        }
        return scratch.toBytes();
    }

    /** Short lists, which are nearly all, are compared in pairs and need no copy. Long ones are not looked at. */
    private boolean mayRepeatLargeCommunities(int start, int length) {
        if (length > COMPARED_IN_PAIRS * LARGE_OCTETS) {
            return true;
        }
        for (int a = start; a < start + length; a += LARGE_OCTETS) {
            for (int b = start; b < a; b += LARGE_OCTETS) {
                if (Bytes.i64(bytes, a + 4) == Bytes.i64(bytes, b + 4) && Bytes.i32(bytes, a) == Bytes.i32(bytes, b)) {
                    return true;
                }
            }
        }
        return false;
    }

    /** RFC 8092 section 3. The set is a tree, so that a sender cannot slow it down with equal hashes. */
    private byte[] distinctLargeCommunities(int start, int length) {
        Set<ByteBuffer> met = new TreeSet<>();
        ByteSink distinct = new ByteSink(length);
        for (int at = start; at < start + length; at += LARGE_OCTETS) {
            if (met.add(ByteBuffer.wrap(bytes, at, LARGE_OCTETS))) {
                distinct.bytes(bytes, at, LARGE_OCTETS);
            }
        }
        return distinct.toBytes();
    }
}
