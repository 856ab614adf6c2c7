package org.pathseal.drafts.sobgp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.pathseal.bgp.values.Family;
import org.pathseal.drafts.common.Cursor;

/** The frame that Authcerts and both policy certificates share: TLVs in ascending order, and a signature over them. */
final class PolicyBody {
    static final int MARKER = 0xa2;
    static final int AUTHCERT = 1;
    static final int PREFIX_POLICY = 2;
    static final int AS_POLICY = 3;
    static final int SIGNATURE = 0xffff;
    static final int RSA_WITH_SHA_1 = 1;

    final int kind;

    private final Map<Integer, List<byte[]>> values = new HashMap<>();
    private final List<Certificate.Reference> references;
    private final byte[] signed;
    private final byte[] signature;

    PolicyBody(byte[] encoded) {
        Cursor in = new Cursor(encoded);
        Cursor.require(in.u8() == MARKER, "a policy certificate does not start with a2");
        this.kind = in.u8();
        Cursor.require(in.u16() == in.left(), "a policy certificate's length is wrong");
        Cursor.Tlv tlv = in.tlv();
        int signedEnd = 4;
        for (int last = 0; tlv.type() != SIGNATURE; tlv = in.tlv()) {
            Cursor.require(tlv.type() >= last, "a certificate's TLVs are out of order");
            last = tlv.type();
            values.computeIfAbsent(last, type -> new ArrayList<>())
                    .add(tlv.value().rest());
            signedEnd = encoded.length - in.left();
        }
        Cursor trailer = tlv.value();
        Cursor.require(
                !in.hasMore() && trailer.u16() == RSA_WITH_SHA_1,
                "a certificate must end with a signature by RSA with SHA-1");
        this.references = IntStream.range(0, trailer.u16())
                .mapToObj(i -> new Certificate.Reference(trailer.i32(), Integer.toUnsignedLong(trailer.i32())))
                .toList();
        Cursor.require(!references.isEmpty(), "a signature names no entity certificate");
        this.signed = Arrays.copyOfRange(encoded, 4, signedEnd);
        this.signature = trailer.rest();
    }

    <T> List<T> all(int type, Function<Cursor, T> reader) {
        return values.getOrDefault(type, List.of()).stream()
                .map(value -> new Cursor(value).only(reader))
                .toList();
    }

    int number(int type) {
        List<Integer> found = all(type, Cursor::i32);
        Cursor.require(found.size() == 1, "a certificate needs exactly one TLV of type " + type);
        return found.get(0);
    }

    /** Its first TLV names the AS that signs. */
    Certificate.Proof proof() {
        // Through locals, the proof does not keep every TLV alive.
        byte[] content = signed;
        byte[] value = signature;
        return new Certificate.Proof(number(1), references, key -> Rsa.verifies(content, value, key));
    }

    static Family family(Cursor in) {
        return Cursor.family(in.u16(), in.u16() & 0xff);
    }
}
