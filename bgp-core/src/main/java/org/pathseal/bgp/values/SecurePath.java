package org.pathseal.bgp.values;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pathseal.input.BadInputException;

/** A BGPsec_PATH attribute (RFC 8205 section 3). Hops and signatures are listed newest first. */
public record SecurePath(List<Hop> hops, List<Block> blocks) {
    public static final int SKI_LENGTH = 20;
    public static final int HOP_LENGTH = 6;
    /** ECDSA P-256 with SHA-256, the only suite of RFC 8608. */
    public static final int SUITE = 1;
    /** What a router starts from when it originates a route. */
    public static final SecurePath UNSTARTED = new SecurePath(List.of(), List.of(new Block(SUITE, List.of())));

    private static final int CONFED_FLAG = 0x80;

    /** One Secure_Path segment. Unknown flags are kept, because they are signed. */
    public record Hop(int pCount, int flags, int asn) {
        public static Hop of(int asn, int pCount, boolean confederation) {
            return new Hop(pCount, confederation ? CONFED_FLAG : 0, asn);
        }

        public boolean isConfederation() {
            return (flags & CONFED_FLAG) != 0;
        }

        public void writeTo(ByteSink out) {
            out.u8(pCount).u8(flags).i32(asn);
        }
    }

    /** One Signature segment. */
    public record Signature(byte[] ski, byte[] value) {
        public void writeTo(ByteSink out) {
            out.bytes(ski).u16(value.length).bytes(value);
        }
    }

    /** One signature for each hop, all of one algorithm suite. */
    public record Block(int suite, List<Signature> signatures) {}

    /**
     * Reads the attribute's value, with checks 1 and 3 of RFC 8205 section 5.2.
     *
     * @throws BadInputException if it is malformed
     */
    public static SecurePath parse(byte[] value) {
        int end = value.length < 2 ? 0 : Bytes.u16(value, 0);
        require(end > 2 && end <= value.length && (end - 2) % HOP_LENGTH == 0, "its Secure_Path has a wrong length");
        List<Hop> hops = new ArrayList<>();
        for (int at = 2; at < end; at += HOP_LENGTH) {
            hops.add(new Hop(Bytes.u8(value, at), Bytes.u8(value, at + 1), Bytes.i32(value, at + 2)));
        }
        List<Block> blocks = new ArrayList<>(1);
        while (end < value.length) {
            int length = value.length - end < 3 ? 0 : Bytes.u16(value, end);
            require(length >= 3 && end + length <= value.length, "a Signature_Block has a wrong length");
            Block block = parseBlock(value, end + 2, end + length);
            require(block.signatures().size() == hops.size(), "a Signature_Block lacks one signature for each hop");
            blocks.add(block);
            end += length;
        }
        require(blocks.size() == 1 || blocks.size() == 2, "it needs one or two Signature_Blocks");
        require(blocks.size() == 1 || blocks.get(0).suite() != blocks.get(1).suite(), "two blocks have one suite");
        return new SecurePath(hops, blocks);
    }

    private static Block parseBlock(byte[] value, int from, int to) {
        int suite = Bytes.u8(value, from);
        require(suite != 0 && suite != 0xff, "its algorithm suite is reserved"); // RFC 8608 section 2.1
        List<Signature> signatures = new ArrayList<>();
        for (int at = from + 1; at < to; ) {
            int start = at + SKI_LENGTH + 2;
            require(start <= to && start + Bytes.u16(value, start - 2) <= to, "a signature overruns its block");
            int end = start + Bytes.u16(value, start - 2);
            signatures.add(new Signature(
                    Arrays.copyOfRange(value, at, at + SKI_LENGTH), Arrays.copyOfRange(value, start, end)));
            at = end;
        }
        return new Block(suite, signatures);
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new BadInputException(otherwise);
        }
    }

    /** The block of the suite that we support, if there is one. */
    public @Nullable Block supportedBlock() {
        for (Block block : blocks) {
            if (block.suite() == SUITE) {
                return block;
            }
        }
        return null;
    }

    /** Adds a hop. Blocks of other suites cannot be continued, so they go (RFC 8205 section 4.2). */
    public SecurePath extendedBy(Hop hop, Signature signature) {
        List<Signature> signatures = requireNonNull(supportedBlock()).signatures();
        return new SecurePath(inFront(hop, hops), List.of(new Block(SUITE, inFront(signature, signatures))));
    }

    /** Removes the newest hops as far as they lie in the confederation (RFC 8205 section 4.3). */
    public SecurePath withoutConfederation() {
        int count = (int) hops.stream().takeWhile(Hop::isConfederation).count();
        return new SecurePath(
                hops.subList(count, hops.size()),
                blocks.stream()
                        .map(b -> new Block(b.suite(), b.signatures().subList(count, hops.size())))
                        .toList());
    }

    /** RFC 8205 section 4.4. */
    public AsPath toAsPath() {
        List<AsPath.Segment> segments = new ArrayList<>();
        IntArrayList run = new IntArrayList();
        int runType = AsPath.SEQUENCE;
        for (Hop hop : hops) {
            int type = hop.isConfederation() ? AsPath.CONFED_SEQUENCE : AsPath.SEQUENCE;
            if (hop.pCount() > 0 && type != runType) {
                segments.add(new AsPath.Segment(runType, run.toIntArray()));
                run.clear();
                runType = type;
            }
            for (int i = 0; i < hop.pCount(); i++) {
                run.add(hop.asn());
            }
        }
        segments.add(new AsPath.Segment(runType, run.toIntArray()));
        return AsPath.of(segments);
    }

    public byte[] toBytes() {
        ByteSink out = new ByteSink(128 * hops.size()).u16(2 + HOP_LENGTH * hops.size());
        hops.forEach(hop -> hop.writeTo(out));
        for (Block block : blocks) {
            int start = out.size();
            out.u16(0).u8(block.suite());
            block.signatures().forEach(signature -> signature.writeTo(out));
            out.setU16(start, out.size() - start);
        }
        return out.toBytes();
    }

    private static <T> List<T> inFront(T first, List<T> rest) {
        List<T> all = new ArrayList<>(rest.size() + 1);
        all.add(first);
        all.addAll(rest);
        return all;
    }
}
