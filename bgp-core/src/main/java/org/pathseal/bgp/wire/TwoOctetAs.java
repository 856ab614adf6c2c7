package org.pathseal.bgp.wire;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;

/** Translates attributes for speakers that have only 2-octet AS numbers (RFC 6793 section 4.2). */
final class TwoOctetAs {
    private TwoOctetAs() {}

    /** Section 4.2.3. The argument's AS_PATH and AGGREGATOR are still in 2-octet form. */
    static Attributes widen(Attributes narrow) {
        AsPath path = readNarrow(narrow.value(Attribute.AS_PATH));
        Attributes wide = narrow.without(Attribute.AS4_PATH).without(Attribute.AS4_AGGREGATOR);
        if (narrow.has(Attribute.AGGREGATOR)) {
            byte[] aggregator = narrow.value(Attribute.AGGREGATOR);
            wide = wide.with(
                    Attribute.AGGREGATOR,
                    new ByteSink().u16(0).bytes(aggregator).toBytes());
            if (narrow.has(Attribute.AS4_AGGREGATOR)) {
                if (Bytes.u16(aggregator, 0) != Asn.TRANS) {
                    return wide.withPath(path);
                }
                wide = wide.with(Attribute.AGGREGATOR, narrow.value(Attribute.AS4_AGGREGATOR));
            }
        }
        if (narrow.has(Attribute.AS4_PATH)) {
            AsPath tail = narrow.with(Attribute.AS_PATH, narrow.value(Attribute.AS4_PATH))
                    .path();
            path = merge(path, tail.withoutConfederation());
        }
        return wide.withPath(path);
    }

    /** Section 4.2.2. The result is only fit for encoding. */
    static Attributes narrow(Attributes wide) {
        AsPath path = wide.path();
        ByteSink out = new ByteSink();
        for (AsPath.Segment segment : path.segments()) {
            out.u8(segment.type()).u8(segment.asns().length);
            IntStream.of(segment.asns()).forEach(asn -> out.u16(mapped(asn)));
        }
        Attributes narrow = wide.with(Attribute.AS_PATH, out.toBytes());
        AsPath outside = path.withoutConfederation();
        if (!IntStream.of(outside.asns()).allMatch(Asn::fitsTwoOctets)) {
            narrow = narrow.with(Attribute.AS4_PATH, outside.toBytes());
        }
        if (wide.has(Attribute.AGGREGATOR)) {
            byte[] aggregator = wide.value(Attribute.AGGREGATOR);
            int asn = Bytes.i32(aggregator, 0);
            narrow = narrow.with(
                    Attribute.AGGREGATOR,
                    new ByteSink().u16(mapped(asn)).bytes(aggregator, 4, 4).toBytes());
            if (!Asn.fitsTwoOctets(asn)) {
                narrow = narrow.with(Attribute.AS4_AGGREGATOR, aggregator);
            }
        }
        return narrow;
    }

    private static int mapped(int asn) {
        return Asn.fitsTwoOctets(asn) ? asn : Asn.TRANS;
    }

    private static AsPath readNarrow(byte[] value) {
        List<AsPath.Segment> segments = new ArrayList<>();
        for (int at = 0; at < value.length; at += 2 + 2 * Bytes.u8(value, at + 1)) {
            int[] asns = new int[Bytes.u8(value, at + 1)];
            for (int i = 0; i < asns.length; i++) {
                asns[i] = Bytes.u16(value, at + 2 + 2 * i);
            }
            segments.add(new AsPath.Segment(value[at], asns));
        }
        return AsPath.of(segments);
    }

    private static AsPath merge(AsPath path, AsPath tail) {
        int missing = path.length() - tail.length();
        if (missing < 0) {
            return path;
        }
        List<AsPath.Segment> merged = new ArrayList<>();
        for (AsPath.Segment segment : path.segments()) {
            if (segment.isConfederation()) {
                merged.add(segment);
            } else if (missing == 0) {
                break;
            } else if (segment.isSet()) {
                merged.add(segment);
                missing--;
            } else {
                int count = Math.min(missing, segment.asns().length);
                merged.add(new AsPath.Segment(AsPath.SEQUENCE, Arrays.copyOf(segment.asns(), count)));
                missing -= count;
                if (count < segment.asns().length) {
                    break;
                }
            }
        }
        merged.addAll(tail.segments());
        return AsPath.of(merged);
    }
}
