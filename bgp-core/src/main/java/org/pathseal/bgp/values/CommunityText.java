package org.pathseal.bgp.values;

import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** Communities as operators write them. */
final class CommunityText {
    private static final Map<String, Community> NAMED = Map.of(
            "graceful-shutdown", Community.GRACEFUL_SHUTDOWN,
            "llgr-stale", Community.LLGR_STALE,
            "no-llgr", Community.NO_LLGR,
            "blackhole", Community.BLACKHOLE,
            "no-export", Community.NO_EXPORT,
            "no-advertise", Community.NO_ADVERTISE,
            "no-export-subconfed", Community.NO_EXPORT_SUBCONFED);
    private static final int ROUTE_TARGET = 2;
    private static final int ROUTE_ORIGIN = 3;
    private static final long MAX_32 = 0xffffffffL;

    private CommunityText() {}

    static Community parse(String typed) {
        String text = typed.strip().toLowerCase(Locale.ROOT);
        Community named = NAMED.get(text.replace('_', '-'));
        if (named != null) {
            return named;
        }
        if (text.matches("0x[0-9a-f]{16}")) {
            return Community.extended(HexFormat.fromHexDigitsToLong(text.substring(2)));
        }
        String[] parts = text.split(":", -1);
        try {
            if (parts.length == 2) {
                return Community.standard(
                        (int) Text.number(parts[0], 0, 0xffff), (int) Text.number(parts[1], 0, 0xffff));
            }
            if (parts.length == 3 && (parts[0].equals("rt") || parts[0].equals("ro"))) {
                return specific(parts[0].equals("rt") ? ROUTE_TARGET : ROUTE_ORIGIN, parts[1], parts[2]);
            }
            if (parts.length == 3) {
                return Community.large(Asn.parse(parts[0]), (int) Text.number(parts[1], 0, MAX_32), (int)
                        Text.number(parts[2], 0, MAX_32));
            }
        } catch (BadInputException e) {
            throw e.at("community " + Text.quote(typed));
        }
        throw new BadInputException(
                Text.quote(typed) + " is not a community such as 64500:1, 64500:1:2, rt:64500:1 or no-export");
    }

    /** RFC 4360 sections 3.1 and 3.2, and RFC 5668. */
    private static Community specific(long subtype, String administrator, String value) {
        boolean isAddress = administrator.chars().filter(c -> c == '.').count() == 3;
        int global = isAddress ? IpAddress.parse(administrator).v4Bits() : Asn.parse(administrator);
        if (!isAddress && Asn.fitsTwoOctets(global)) {
            return Community.extended(subtype << 48 | (long) global << 32 | Text.number(value, 0, MAX_32));
        }
        long type = isAddress ? 1 : 2;
        return Community.extended(
                type << 56 | subtype << 48 | Integer.toUnsignedLong(global) << 16 | Text.number(value, 0, 0xffff));
    }

    static String format(Community community) {
        return switch (community.kind()) {
            case STANDARD -> (community.first() >>> 16) + ":" + (community.first() & 0xffff);
            case EXTENDED -> formatExtended(community.bits());
            case LARGE ->
                Integer.toUnsignedString(community.first()) + ":" + Integer.toUnsignedString(community.second()) + ":"
                        + Integer.toUnsignedString(community.third());
        };
    }

    private static String formatExtended(long bits) {
        long type = bits >>> 56;
        long subtype = bits >>> 48 & 0xff;
        if (type > 2 || (subtype != ROUTE_TARGET && subtype != ROUTE_ORIGIN)) {
            return "0x" + HexFormat.of().toHexDigits(bits);
        }
        String kind = subtype == ROUTE_TARGET ? "rt:" : "ro:";
        if (type == 0) {
            return kind + (bits >>> 32 & 0xffff) + ":" + (bits & MAX_32);
        }
        int global = (int) (bits >>> 16);
        return kind + (type == 1 ? IpAddress.v4(global) : Integer.toUnsignedString(global)) + ":" + (bits & 0xffff);
    }
}
