package org.pathseal.bgp.values;

import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** AS numbers, which are unsigned and held in an int. */
public final class Asn {
    /** Stands for a 4-octet number where only two octets fit (RFC 6793). */
    public static final int TRANS = 23456;

    private Asn() {}

    /** Reads {@code 64500}, {@code AS64500} and asdot such as {@code 1.10}. */
    public static int parse(String typed) {
        String text = typed.strip();
        boolean marked = text.regionMatches(true, 0, "AS", 0, 2);
        if (marked) {
            text = text.substring(2).strip();
        }
        int dot = text.indexOf('.');
        long high = dot < 0 ? 0 : Text.digits(text.substring(0, dot));
        long low = Text.digits(text.substring(dot + 1));
        if (high < 0 || high > 0xffff || low < 0 || low > (dot < 0 ? 0xffffffffL : 0xffff)) {
            throw new BadInputException(Text.quote(typed) + " is not an AS number from 0 to 4294967295");
        }
        // Spreadsheets write 13335 as 13335.0. No registry has assigned numbers near what that means in asdot.
        if (!marked && high > 255 && low == 0) {
            throw new BadInputException(
                    Text.quote(typed) + " is ambiguous: write " + high + ", or AS" + high + ".0 for asdot");
        }
        return (int) (high << 16 | low);
    }

    /** Reads a number that a router may have, which AS 0 is not (RFC 7607). */
    public static int parseNonZero(String text) {
        int asn = parse(text);
        if (asn == 0) {
            throw new BadInputException("AS 0 is reserved and cannot be used (RFC 7607)");
        }
        return asn;
    }

    public static boolean fitsTwoOctets(int asn) {
        return asn >>> 16 == 0;
    }

    /** RFC 6996. */
    public static boolean isPrivate(int asn) {
        long value = Integer.toUnsignedLong(asn);
        return (value >= 64512 && value <= 65534) || (value >= 4200000000L && value <= 4294967294L);
    }

    public static String format(int asn) {
        return "AS" + Integer.toUnsignedString(asn);
    }
}
