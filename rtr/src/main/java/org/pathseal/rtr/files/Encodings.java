package org.pathseal.rtr.files;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Optional;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.SecurePath;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** Binary values and times as RPKI files spell them. */
final class Encodings {
    private Encodings() {}

    /** Either alphabet, padded or not. */
    static byte[] base64(String text) {
        try {
            return Base64.getDecoder()
                    .decode(text.replaceAll("\\s", "").replace('-', '+').replace('_', '/'));
        } catch (IllegalArgumentException e) {
            throw new BadInputException(Text.quote(text) + " is not Base64");
        }
    }

    /** Twenty octets, in hexadecimal with or without colons, or in Base64. The lengths tell them apart. */
    static byte[] ski(String text) {
        String digits = text.replaceAll("[:\\s]", "");
        byte[] ski = digits.matches("\\p{XDigit}{40}")
                ? HexFormat.of().parseHex(digits)
                : digits.length() <= 28 ? base64(text) : Bytes.EMPTY;
        if (ski.length != SecurePath.SKI_LENGTH) {
            throw new BadInputException(
                    "the SKI " + Text.quote(text) + " does not have " + SecurePath.SKI_LENGTH + " octets");
        }
        return ski;
    }

    /** Seconds since 1970, where 0 stands for no time at all, as in StayRTR. */
    static long epochSecond(String text) {
        long seconds = Text.number(text, 0, Provenance.NEVER);
        return seconds == 0 ? Provenance.NEVER : seconds;
    }

    /** A time in ISO 8601 or in seconds since 1970. It is empty if it is neither, or is the zero that stands for none. */
    static Optional<Instant> instant(String text) {
        try {
            long seconds = Text.digits(text);
            return Optional.of(
                            seconds >= 0
                                    ? Instant.ofEpochSecond(seconds)
                                    : OffsetDateTime.parse(text).toInstant())
                    .filter(time -> time.isAfter(Instant.EPOCH) && time.getEpochSecond() < 1L << 32);
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }
}
