package org.pathseal.drafts.diagnostics;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.drafts.common.Cursor;
import org.pathseal.drafts.common.Origination;
import org.pathseal.rov.VrpTable;

/** The TLVs of the diagnostic message that we use. A TLV's length counts its value alone. */
record DiagnosticCodec(int messageType, int stateType) {
    /** A TLV. */
    sealed interface Item {}

    record Periodic(List<Integer> types) implements Item {}

    /** By type, the least seconds between two messages. */
    record RateLimits(Map<Integer, Integer> seconds) implements Item {}

    record Query(long sequence, List<Integer> types) implements Item {}

    /** By type, why it is refused. */
    record Refusals(Map<Integer, Integer> errors) implements Item {}

    record Supported(List<Integer> types) implements Item {}

    /** If it is not exact, the prefix is a host's, and the longest match is meant. */
    record PrefixQuery(Prefix prefix, boolean exact) implements Item {}

    record PrefixReply(PrefixQuery query, int status) implements Item {}

    /** An answer to a query has its sequence number as data. */
    record States(SecurityState state, Family family, List<Prefix> prefixes, OptionalLong sequence) implements Item {}

    record Unknown(int type) implements Item {}

    static final int PERIODIC = 1;
    static final int RATE_LIMITS = 2;
    static final int QUERY = 3;
    static final int REFUSALS = 5;
    static final int SUPPORTED = 6;
    static final int PREFIX_QUERY = 17;
    static final int PREFIX_REPLY = 18;
    static final int ALL = 0xffff;

    private static final int MAX_RECEIVED = 4224;

    List<Item> decode(byte[] message) {
        return Cursor.body(message, MAX_RECEIVED).all(body -> item(body.tlv()));
    }

    private Item item(Cursor.Tlv tlv) {
        Cursor in = tlv.value();
        return switch (tlv.type()) {
            case PERIODIC -> new Periodic(in.all(Cursor::u16));
            case RATE_LIMITS -> new RateLimits(pairs(in, Cursor::u16));
            case QUERY -> new Query(in.i64(), in.all(Cursor::u16));
            case REFUSALS -> new Refusals(pairs(in, Cursor::u8));
            case SUPPORTED -> new Supported(in.all(Cursor::u16));
            case PREFIX_QUERY -> prefixQuery(in);
            case PREFIX_REPLY -> new PrefixReply(prefixQuery(new Cursor(in.take(Math.max(0, in.left() - 1)))), in.u8());
            default -> tlv.type() == stateType ? states(in) : new Unknown(tlv.type());
        };
    }

    private static Map<Integer, Integer> pairs(Cursor in, Function<Cursor, Integer> value) {
        Map<Integer, Integer> pairs = new TreeMap<>();
        while (in.hasMore()) {
            pairs.put(in.u16(), value.apply(in));
        }
        return pairs;
    }

    /** The address is whole, and the mask is one octet of length. */
    private static PrefixQuery prefixQuery(Cursor in) {
        Family family = Cursor.family(in.u16(), in.u8());
        IpAddress address = IpAddress.read(family, in.take(family.octets()), 0);
        boolean exact = in.hasMore();
        int length = exact ? in.only(Cursor::u8) : family.bits();
        Cursor.require(length <= family.bits(), "a mask is too long for its family");
        return new PrefixQuery(Prefix.of(address, length), exact);
    }

    private static States states(Cursor in) {
        SecurityState state = new SecurityState(in.u8(), in.u8(), in.u16() >> 8);
        Family family = Cursor.family(in.u16(), in.u8());
        List<Prefix> prefixes =
                IntStream.range(0, in.u8()).mapToObj(i -> in.prefix(family)).toList();
        return new States(
                state, family, prefixes, in.left() == Long.BYTES ? OptionalLong.of(in.i64()) : OptionalLong.empty());
    }

    /** As few messages as hold the items, in order. */
    List<byte[]> encode(List<Item> items) {
        List<byte[]> messages = new ArrayList<>();
        ByteSink body = new ByteSink();
        for (Item item : items) {
            ByteSink value = new ByteSink();
            int type = write(item, value);
            if (Messages.HEADER + body.size() + 4 + value.size() > Messages.MAX_LENGTH) {
                messages.add(Messages.frame(messageType, body.toBytes()));
                body.clear();
            }
            Cursor.tlv(body, type, value.toBytes());
        }
        if (body.size() > 0) {
            messages.add(Messages.frame(messageType, body.toBytes()));
        }
        return messages;
    }

    private int write(Item item, ByteSink out) {
        if (item instanceof States states) {
            out.u8(states.state().method())
                    .u8(states.state().validity())
                    .u8(states.state().reason())
                    .u8(0);
            out.u16(states.family().afi())
                    .u8(Family.UNICAST)
                    .u8(states.prefixes().size());
            states.prefixes().forEach(prefix -> prefix.writeTo(out));
            states.sequence().ifPresent(out::i64);
            return stateType;
        }
        if (item instanceof Query query) {
            out.i64(query.sequence());
            query.types().forEach(out::u16);
            return QUERY;
        }
        if (item instanceof Refusals refusals) {
            refusals.errors().forEach((type, error) -> out.u16(type).u8(error));
            return REFUSALS;
        }
        if (item instanceof Supported supported) {
            supported.types().forEach(out::u16);
            return SUPPORTED;
        }
        if (item instanceof PrefixReply reply) {
            write(reply.query(), out);
            out.u8(reply.status());
            return PREFIX_REPLY;
        }
        PrefixQuery query = (PrefixQuery) item;
        query.prefix().address().writeTo(out.u16(query.prefix().family().afi()).u8(Family.UNICAST));
        if (query.exact()) {
            out.u8(query.prefix().length());
        }
        return PREFIX_QUERY;
    }

    /** TLVs for the claims that are not valid, each with as many prefixes as its count or a message can hold. */
    static List<Item> states(Collection<Origination> claims, VrpTable vrps, OptionalLong sequence) {
        Map<Map.Entry<SecurityState, Family>, Set<Prefix>> groups = new LinkedHashMap<>();
        claims.forEach(claim -> SecurityState.of(claim, vrps)
                .ifPresent(state -> groups.computeIfAbsent(
                                Map.entry(state, claim.prefix().family()), key -> new TreeSet<>())
                        .add(claim.prefix())));
        List<Item> items = new ArrayList<>();
        groups.forEach((key, set) -> {
            List<Prefix> prefixes = List.copyOf(set);
            int most = key.getValue() == Family.IPV4 ? 255 : 230;
            for (int from = 0; from < prefixes.size(); from += most) {
                items.add(new States(
                        key.getKey(),
                        key.getValue(),
                        prefixes.subList(from, Math.min(prefixes.size(), from + most)),
                        sequence));
            }
        });
        return items;
    }
}
