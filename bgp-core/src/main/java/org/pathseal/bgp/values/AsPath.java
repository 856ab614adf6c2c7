package org.pathseal.bgp.values;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** An AS_PATH: a view of well-formed segments with 4-octet numbers, neighbour first. */
public final class AsPath {
    public static final int SET = 1;
    public static final int SEQUENCE = 2;
    public static final int CONFED_SEQUENCE = 3;
    public static final int CONFED_SET = 4;
    public static final AsPath EMPTY = new AsPath(Bytes.EMPTY, 0, 0);
    private static final int MAX_SEGMENT = 255;

    /** A run of AS numbers of one type. Longer runs than the wire allows are split when a path is built. */
    public record Segment(int type, int[] asns) {
        public boolean isSet() {
            return type == SET || type == CONFED_SET;
        }

        public boolean isConfederation() {
            return type >= CONFED_SEQUENCE;
        }
    }

    private final byte[] bytes;
    private final int from;
    private final int to;

    AsPath(byte[] bytes, int from, int to) {
        this.bytes = bytes;
        this.from = from;
        this.to = to;
    }

    public static AsPath sequence(int... asns) {
        return of(List.of(new Segment(SEQUENCE, asns)));
    }

    public static AsPath of(List<Segment> segments) {
        ByteSink out = new ByteSink();
        for (Segment segment : segments) {
            int[] asns = segment.asns();
            // The short piece goes first, as prepending one by one would leave it (RFC 4271 section 5.1.2).
            for (int at = 0; at < asns.length; ) {
                int count = (asns.length - at - 1) % MAX_SEGMENT + 1;
                out.u8(segment.type()).u8(count);
                for (int i = 0; i < count; i++) {
                    out.i32(asns[at++]);
                }
            }
        }
        return new AsPath(out.array(), 0, out.size());
    }

    /** Reads numbers apart by spaces or commas, with an AS_SET in braces: {@code 64501 64502 {64510,64511}}. */
    public static AsPath parse(String text) {
        if (!text.matches("(?:[^{}]++|\\{[^{}]++})*+")) {
            throw new BadInputException(Text.quote(text) + " is not an AS path: its braces do not pair");
        }
        List<Segment> segments = new ArrayList<>();
        String[] pieces = text.split("[{}]", -1);
        for (int i = 0; i < pieces.length; i++) {
            int[] asns = Stream.of(pieces[i].split("[\\s,]+"))
                    .filter(word -> !word.isEmpty())
                    .mapToInt(Asn::parseNonZero)
                    .toArray();
            segments.add(new Segment(i % 2 == 0 ? SEQUENCE : SET, asns));
        }
        return of(segments);
    }

    public boolean isEmpty() {
        return from == to;
    }

    /** The length that selection compares: a set counts one (RFC 4271), confederation segments none (RFC 5065). */
    public int length() {
        int length = 0;
        for (int at = from; at < to; at = next(at)) {
            length += bytes[at] == SEQUENCE ? count(at) : bytes[at] == SET ? 1 : 0;
        }
        return length;
    }

    /** The first AS outside the confederation, or 0 if the path has none or starts with a set. */
    public int first() {
        for (int at = from; at < to; at = next(at)) {
            if (bytes[at] < CONFED_SEQUENCE) {
                return bytes[at] == SEQUENCE ? Bytes.i32(bytes, at + 2) : 0;
            }
        }
        return 0;
    }

    /** The origin of RFC 6811 section 2, where 0 stands for NONE. */
    public int origin(int ownAsn) {
        int lastType = CONFED_SEQUENCE;
        for (int at = from; at < to; at = next(at)) {
            lastType = bytes[at];
        }
        return lastType == SEQUENCE ? Bytes.i32(bytes, to - 4) : lastType == SET ? 0 : ownAsn;
    }

    public boolean has(int segmentType) {
        for (int at = from; at < to; at = next(at)) {
            if (bytes[at] == segmentType) {
                return true;
            }
        }
        return false;
    }

    public boolean hasConfederation() {
        return has(CONFED_SEQUENCE) || has(CONFED_SET);
    }

    public boolean startsWith(int segmentType) {
        return !isEmpty() && bytes[from] == segmentType;
    }

    /** Counts an AS either in the confederation segments or in the others. */
    public int occurrences(int asn, boolean inConfederation) {
        int found = 0;
        for (int at = from; at < to; at = next(at)) {
            if (bytes[at] >= CONFED_SEQUENCE == inConfederation) {
                for (int i = at + 2; i < next(at); i += 4) {
                    found += Bytes.i32(bytes, i) == asn ? 1 : 0;
                }
            }
        }
        return found;
    }

    /** Every number in order, whatever its segment. */
    public int[] asns() {
        int total = 0;
        for (int at = from; at < to; at = next(at)) {
            total += count(at);
        }
        int[] asns = new int[total];
        int filled = 0;
        for (int at = from; at < to; at = next(at)) {
            for (int i = at + 2; i < next(at); i += 4) {
                asns[filled++] = Bytes.i32(bytes, i);
            }
        }
        return asns;
    }

    public List<Segment> segments() {
        List<Segment> segments = new ArrayList<>(2);
        for (int at = from; at < to; at = next(at)) {
            segments.add(new Segment(bytes[at], new AsPath(bytes, at, next(at)).asns()));
        }
        return segments;
    }

    /** Puts an AS in front, in a segment of the given sequence type. */
    public AsPath prepend(int type, int asn, int times) {
        List<Segment> segments = segments();
        int[] head = startsWith(type) ? segments.remove(0).asns() : new int[0];
        int[] joined = new int[times + head.length];
        Arrays.fill(joined, 0, times, asn);
        System.arraycopy(head, 0, joined, times, head.length);
        segments.add(0, new Segment(type, joined));
        return of(segments);
    }

    public AsPath withoutConfederation() {
        return hasConfederation()
                ? of(segments().stream().filter(s -> !s.isConfederation()).toList())
                : this;
    }

    public AsPath without(IntPredicate unwanted) {
        return of(segments().stream()
                .map(s -> new Segment(
                        s.type(),
                        IntStream.of(s.asns()).filter(unwanted.negate()).toArray()))
                .toList());
    }

    public byte[] toBytes() {
        return Arrays.copyOfRange(bytes, from, to);
    }

    private int count(int at) {
        return Bytes.u8(bytes, at + 1);
    }

    private int next(int at) {
        return at + 2 + 4 * count(at);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof AsPath that && Arrays.equals(bytes, from, to, that.bytes, that.from, that.to);
    }

    @Override
    public int hashCode() {
        return Bytes.hash(toBytes());
    }

    /** Sets are in braces, confederation sequences in parentheses and confederation sets in brackets. */
    @Override
    public String toString() {
        StringJoiner text = new StringJoiner(" ");
        for (Segment segment : segments()) {
            String numbers = IntStream.of(segment.asns())
                    .mapToObj(Integer::toUnsignedString)
                    .collect(Collectors.joining(segment.isSet() ? "," : " "));
            text.add(
                    switch (segment.type()) {
                        case SET -> "{" + numbers + "}";
                        case CONFED_SEQUENCE -> "(" + numbers + ")";
                        case CONFED_SET -> "[" + numbers + "]";
                        default -> numbers;
                    });
        }
        return text.toString();
    }
}
