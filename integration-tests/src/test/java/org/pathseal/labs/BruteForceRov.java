package org.pathseal.labs;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.pathseal.input.InputFiles;

/** RFC 6811 by a look at every VRP, with its own reading of the export and the JDK's of the addresses. */
final class BruteForceRov {
    private static final Pattern ROA =
            Pattern.compile("\"asn\": (\\d+), \"prefix\": \"([^\"]+)\", \"maxLength\": (\\d+)");

    private record Net(int octets, long high, long low, int length) {
        static Net parse(String text) {
            try {
                byte[] address = InetAddress.getByName(text.split("/")[0]).getAddress();
                ByteBuffer bits = ByteBuffer.wrap(Arrays.copyOf(address, 16));
                return new Net(address.length, bits.getLong(), bits.getLong(), Integer.parseInt(text.split("/")[1]));
            } catch (UnknownHostException e) {
                throw new IllegalArgumentException(e);
            }
        }

        boolean covers(Net other) {
            int common = high != other.high
                    ? Long.numberOfLeadingZeros(high ^ other.high)
                    : 64 + Long.numberOfLeadingZeros(low ^ other.low);
            return octets == other.octets && length <= other.length && length <= common;
        }
    }

    private record Roa(Net net, int maxLength, String asn) {}

    private final List<Roa> roas = new ArrayList<>();
    private final long[] highs;
    private final long[] masks;
    private final Map<Net, List<Roa>> covering = new HashMap<>();

    BruteForceRov(Path export) throws IOException {
        try (BufferedReader in = new BufferedReader(InputFiles.openText(export, 1L << 30))) {
            in.lines()
                    .map(ROA::matcher)
                    .filter(Matcher::find)
                    .forEach(roa ->
                            roas.add(new Roa(Net.parse(roa.group(2)), Integer.parseInt(roa.group(3)), roa.group(1))));
        }
        highs = roas.stream().mapToLong(roa -> roa.net().high()).toArray();
        masks = roas.stream()
                .mapToLong(roa -> roa.net().length() == 0
                        ? 0
                        : -1L << (64 - Math.min(64, roa.net().length())))
                .toArray();
    }

    int size() {
        return roas.size();
    }

    /** A path that ends in a set has a last word that equals no AS. */
    String state(String prefix, String path) {
        Net net = Net.parse(prefix);
        String origin = path.substring(path.lastIndexOf(' ') + 1);
        List<Roa> found = covering.computeIfAbsent(net, this::scan);
        return found.isEmpty()
                ? "not-found"
                : found.stream().anyMatch(roa -> roa.asn().equals(origin) && net.length() <= roa.maxLength())
                        ? "valid"
                        : "invalid";
    }

    private List<Roa> scan(Net net) {
        List<Roa> found = new ArrayList<>();
        for (int i = 0; i < highs.length; i++) {
            if ((net.high() & masks[i]) == highs[i] && roas.get(i).net().covers(net)) {
                found.add(roas.get(i));
            }
        }
        return found;
    }
}
