package org.pathseal.rpki.objects;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.bouncycastle.asn1.ASN1BitString;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Encoding;
import org.bouncycastle.asn1.ASN1GeneralizedTime;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1Null;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.ASN1TaggedObject;
import org.bouncycastle.asn1.ASN1UTCTime;
import org.bouncycastle.asn1.BERTags;
import org.pathseal.input.BadInputException;
import org.pathseal.input.HeapShare;
import org.pathseal.input.Text;

/** Takes the fields of an ASN.1 SEQUENCE in order, and names the structure in every fault. */
final class Der {
    private static final Pattern TIME = Pattern.compile("(\\d{4}|\\d\\d)(\\d\\d)(\\d\\d)(\\d\\d)(\\d\\d)(\\d\\d)Z");
    private static final int MAX_NUMBER_BITS = 160;
    private static final long MAX_HEAP = HeapShare.part(4);

    /** In the library's tree, and in what we make of it. */
    private static final int HEAP_FOR_A_VALUE = 256;

    private final ASN1Sequence fields;
    private final String name;
    private int next;

    Der(ASN1Encodable value, String name) {
        this.fields = as(value, ASN1Sequence.class, name);
        this.name = name;
    }

    /** BouncyCastle reports some malformed input with unchecked exceptions. */
    static <T> T guarded(Supplier<T> decoder) {
        try {
            return decoder.get();
        } catch (BadInputException e) {
            throw e;
        } catch (IllegalArgumentException | IllegalStateException | ArithmeticException | DateTimeException e) {
            throw new BadInputException("malformed: " + Text.cause(e));
        }
    }

    static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new BadInputException(otherwise);
        }
    }

    static ASN1Primitive parseBer(byte[] bytes, String name) {
        require(bytes.length > 0, name + " is empty");
        if (heapFor(bytes) > MAX_HEAP) {
            throw new BadInputException(name + " is " + HeapShare.refusal());
        }
        try {
            return ASN1Primitive.fromByteArray(bytes);
        } catch (IOException | RuntimeException e) {
            throw new BadInputException(name + " is not well-formed ASN.1: " + Text.cause(e));
        }
    }

    /**
     * Estimates the decoded size from the headers alone (X.690 section 8.1), since a value can be as short as two octets. The
     * library joins the pieces of a string anew at each level. What is malformed is left for it to find.
     */
    private static long heapFor(byte[] bytes) {
        long heap = 0;
        for (int at = 0; at < bytes.length - 1; heap += HEAP_FOR_A_VALUE) {
            int tag = bytes[at++] & 0xff;
            for (boolean more = (tag & 0x1f) == 0x1f; more && at < bytes.length - 1; ) {
                more = bytes[at++] < 0;
            }
            int first = bytes[at++] & 0xff;
            long length = first < 0x80 ? first : 0;
            for (int left = first - 0x80; left > 0 && at < bytes.length; left--) {
                length = Math.min(bytes.length, length << 8 | (bytes[at++] & 0xff));
            }
            if ((tag & BERTags.CONSTRUCTED) == 0) {
                at += (int) length;
            } else if (tag == (BERTags.CONSTRUCTED | BERTags.OCTET_STRING)
                    || tag == (BERTags.CONSTRUCTED | BERTags.BIT_STRING)) {
                heap += length;
            }
        }
        return heap;
    }

    static ASN1Primitive parse(byte[] bytes, String name) {
        ASN1Primitive value = parseBer(bytes, name);
        require(Arrays.equals(encode(value), bytes), name + " is not in DER");
        return value;
    }

    static Der open(byte[] bytes, String name) {
        return new Der(parse(bytes, name), name);
    }

    static byte[] encode(ASN1Encodable value) {
        try {
            return value.toASN1Primitive().getEncoded(ASN1Encoding.DER);
        } catch (IOException e) {
            throw new BadInputException("malformed: " + Text.cause(e));
        }
    }

    static <T> T as(ASN1Encodable value, Class<T> type, String name) {
        if (!type.isInstance(value)) {
            throw new BadInputException(
                    name + " has a value of the wrong type, where " + type.getSimpleName() + " belongs");
        }
        return type.cast(value);
    }

    static int asn(ASN1Encodable value) {
        BigInteger number = as(value, ASN1Integer.class, "an AS number").getValue();
        require(number.signum() >= 0 && number.bitLength() <= Integer.SIZE, "an AS number is out of range");
        return number.intValue();
    }

    boolean hasNext() {
        return next < fields.size();
    }

    boolean nextIs(Class<?> type) {
        return hasNext() && type.isInstance(fields.getObjectAt(next));
    }

    ASN1Encodable next() {
        if (!hasNext()) {
            throw new BadInputException(name + " ends early");
        }
        return fields.getObjectAt(next++);
    }

    <T> T next(Class<T> type) {
        return as(next(), type, name);
    }

    /** The next field, which must be the last. */
    <T> T last(Class<T> type) {
        T value = next(type);
        end();
        return value;
    }

    Der sequence(String inner) {
        return new Der(next(), inner);
    }

    Optional<ASN1TaggedObject> tagged(int number) {
        return hasNext()
                        && fields.getObjectAt(next) instanceof ASN1TaggedObject field
                        && field.hasTag(BERTags.CONTEXT_SPECIFIC, number)
                ? Optional.of(next(ASN1TaggedObject.class))
                : Optional.empty();
    }

    Optional<ASN1Encodable> explicit(int number) {
        return tagged(number).map(ASN1TaggedObject::getExplicitBaseObject);
    }

    ASN1Encodable required(int number, String field) {
        return explicit(number).orElseThrow(() -> new BadInputException(name + " has no " + field));
    }

    String oid() {
        return next(ASN1ObjectIdentifier.class).getId();
    }

    byte[] octets() {
        return next(ASN1OctetString.class).getOctets();
    }

    /** A BIT STRING of whole octets. */
    byte[] bits() {
        return next(ASN1BitString.class).getOctets();
    }

    /** A serial, CRL or manifest number. */
    BigInteger number() {
        BigInteger number = next(ASN1Integer.class).getValue();
        require(
                number.signum() >= 0 && number.bitLength() <= MAX_NUMBER_BITS,
                "a serial number is negative or over 20 octets");
        return number;
    }

    void version(int wanted) {
        if (!next(ASN1Integer.class).hasValue(wanted)) {
            throw new BadInputException(name + " has the wrong version");
        }
    }

    /** RFC 5280 section 4.1.2.5. */
    Instant time() {
        boolean shortYear = nextIs(ASN1UTCTime.class);
        byte[] encoded = encode(shortYear ? next() : next(ASN1GeneralizedTime.class));
        Matcher parts = TIME.matcher(new String(encoded, 2, encoded.length - 2, US_ASCII));
        require(
                parts.matches() && shortYear == (parts.group(1).length() == 2),
                "a time is not in whole seconds of UTC");
        int[] at = IntStream.rangeClosed(1, 6)
                .map(i -> Integer.parseInt(parts.group(i)))
                .toArray();
        int year = shortYear ? at[0] + (at[0] < 50 ? 2000 : 1900) : at[0];
        return LocalDateTime.of(year, at[1], at[2], at[3], at[4], at[5]).toInstant(ZoneOffset.UTC);
    }

    /** An AlgorithmIdentifier that must be one of these, with parameters that are NULL or absent. */
    void algorithm(String... allowed) {
        Der identifier = sequence("an algorithm");
        String oid = identifier.oid();
        if (!List.of(allowed).contains(oid)) {
            throw new BadInputException(
                    name + " uses the algorithm " + Text.quote(oid) + ", which RFC 7935 does not allow");
        }
        if (identifier.hasNext()) {
            identifier.last(ASN1Null.class);
        }
    }

    <T> List<T> remaining(Function<ASN1Encodable, T> reader) {
        List<T> items = new ArrayList<>();
        while (hasNext()) {
            items.add(reader.apply(next()));
        }
        return items;
    }

    void end() {
        if (hasNext()) {
            throw new BadInputException(name + " has a field that its profile forbids");
        }
    }
}
