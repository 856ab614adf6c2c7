package org.pathseal.testing;

import java.util.HexFormat;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.pathseal.bgp.values.IpAddress;

/** Messages written out by hand, so that tests do not depend on our encoder. */
public final class Wire {
    public static final String ORIGIN_IGP = "40 01 01 00";

    private Wire() {}

    public static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replaceAll("\\s", ""));
    }

    public static String hex(byte[] bytes) {
        return HexFormat.of().formatHex(bytes);
    }

    public static byte[] message(int type, String body) {
        return bytes("ff".repeat(16) + "%04x%02x".formatted(19 + bytes(body).length, type) + body);
    }

    public static byte[] update(String withdrawn, String attributes, String nlri) {
        return message(
                2,
                "%04x%s%04x%s%s"
                        .formatted(bytes(withdrawn).length, withdrawn, bytes(attributes).length, attributes, nlri));
    }

    /** The capabilities are given with their codes and lengths. */
    public static byte[] open(int asn, int holdSeconds, String routerId, String capabilities) {
        int length = bytes(capabilities).length;
        String parameters = length == 0 ? "00" : "%02x02%02x%s".formatted(length + 2, length, capabilities);
        return message(
                1,
                "04%04x%04x%s%s".formatted(asn >>> 16 == 0 ? asn : 23456, holdSeconds, address(routerId), parameters));
    }

    /** IPv4 and IPv6 unicast, route refresh, and a 4-octet AS. */
    public static String usualCapabilities(int asn) {
        return "0104 00010001 0104 00020001 0200 4104%08x".formatted(asn);
    }

    public static String attribute(int flags, int type, String value) {
        int length = bytes(value).length;
        return length > 255
                ? "%02x%02x%04x%s".formatted(flags | 0x10, type, length, value)
                : "%02x%02x%02x%s".formatted(flags, type, length, value);
    }

    public static String asPath(int... asns) {
        String numbers = IntStream.of(asns).mapToObj("%08x"::formatted).collect(Collectors.joining());
        return attribute(0x40, 2, asns.length == 0 ? "" : "02%02x%s".formatted(asns.length, numbers));
    }

    public static String nextHop(String address) {
        return attribute(0x40, 3, address(address));
    }

    public static String address(String literal) {
        return hex(IpAddress.parse(literal).toInet().getAddress());
    }

    public static String prefix(String text) {
        String[] parts = text.split("/");
        int length = Integer.parseInt(parts[1]);
        return "%02x".formatted(length) + address(parts[0]).substring(0, 2 * ((length + 7) / 8));
    }
}
