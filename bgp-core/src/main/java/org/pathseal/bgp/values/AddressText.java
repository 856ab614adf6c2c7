package org.pathseal.bgp.values;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** Addresses as text: every spelling of RFC 4291 section 2.2 in, the one of RFC 5952 out. */
final class AddressText {
    private AddressText() {}

    static IpAddress parse(String typed) {
        String text = typed.strip();
        IpAddress address = text.indexOf(':') < 0 ? parseV4(text) : parseV6(text);
        if (address == null) {
            throw new BadInputException(Text.quote(typed) + " is not an IP address");
        }
        return address;
    }

    static String format(IpAddress address) {
        if (address.family() == Family.IPV4) {
            return dotted(address.v4Bits());
        }
        if (address.high() == 0 && address.low() >>> 32 == 0xffff) {
            return "::ffff:" + dotted((int) address.low());
        }
        int[] groups = new int[8];
        int gapStart = -1;
        int gapLength = 1;
        int run = 0;
        for (int i = 0; i < 8; i++) {
            groups[i] = (int) ((i < 4 ? address.high() : address.low()) >>> (48 - 16 * (i % 4))) & 0xffff;
            run = groups[i] == 0 ? run + 1 : 0;
            if (run > gapLength) {
                gapLength = run;
                gapStart = i + 1 - run;
            }
        }
        return gapStart < 0
                ? hex(groups, 0, 8)
                : hex(groups, 0, gapStart) + "::" + hex(groups, gapStart + gapLength, 8);
    }

    private static String hex(int[] groups, int from, int to) {
        StringJoiner text = new StringJoiner(":");
        for (int i = from; i < to; i++) {
            text.add(Integer.toHexString(groups[i]));
        }
        return text.toString();
    }

    private static String dotted(int bits) {
        return (bits >>> 24) + "." + (bits >>> 16 & 0xff) + "." + (bits >>> 8 & 0xff) + "." + (bits & 0xff);
    }

    private static @Nullable IpAddress parseV4(String text) {
        String[] parts = text.split("\\.", -1);
        if (parts.length != 4) {
            return null;
        }
        int bits = 0;
        for (String part : parts) {
            long octet = Text.digits(part);
            if (octet < 0 || octet > 255 || part.length() > 3) {
                return null;
            }
            if (octet > 7 && part.charAt(0) == '0') {
                throw new BadInputException(
                        Text.quote(text) + " has a leading zero, which some programs read as octal; remove it");
            }
            bits = bits << 8 | (int) octet;
        }
        return IpAddress.v4(bits);
    }

    private static @Nullable IpAddress parseV6(String text) {
        int gap = text.indexOf("::");
        byte[] head = groups(gap < 0 ? text : text.substring(0, gap), gap < 0);
        byte[] tail = gap < 0 ? Bytes.EMPTY : groups(text.substring(gap + 2), true);
        if (head == null || tail == null || (gap < 0 ? head.length != 16 : head.length + tail.length > 14)) {
            return null;
        }
        byte[] octets = Arrays.copyOf(head, 16);
        System.arraycopy(tail, 0, octets, 16 - tail.length, tail.length);
        return IpAddress.read(Family.IPV6, octets, 0);
    }

    private static byte @Nullable [] groups(String text, boolean mayEndDotted) {
        ByteSink out = new ByteSink(16);
        String[] parts = text.isEmpty() ? new String[0] : text.split(":", -1);
        for (int i = 0; i < parts.length; i++) {
            String part = parts[i];
            IpAddress dotted = mayEndDotted && i == parts.length - 1 ? parseV4(part) : null;
            if (dotted != null) {
                dotted.writeTo(out);
            } else if (!part.isEmpty() && part.length() <= 4 && part.chars().allMatch(HexFormat::isHexDigit)) {
                out.u16(HexFormat.fromHexDigits(part));
            } else {
                return null;
            }
        }
        return out.toBytes();
    }
}
