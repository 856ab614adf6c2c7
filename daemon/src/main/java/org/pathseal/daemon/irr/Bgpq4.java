package org.pathseal.daemon.irr;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import org.pathseal.bgp.policy.AsnSet;
import org.pathseal.bgp.policy.PathPattern;
import org.pathseal.bgp.policy.PrefixList;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.BadInputException;
import org.pathseal.input.HeapShare;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Json;
import org.pathseal.input.Text;

/** Reads the output of {@code bgpq4 -j}: an object of named lists, of prefix ranges or of AS numbers. */
final class Bgpq4 {
    private static final long MAX_OCTETS = 512 << 20;
    private static final int MAX_ENTRIES = 4_000_000;
    private static final int HEAP_FOR_AN_ENTRY = 100;

    private final List<PrefixList.Range> ranges = new ArrayList<>();
    private final List<PathPattern.Span> origins = new ArrayList<>();

    private final HeapShare heap = new HeapShare();

    private Bgpq4() {}

    /** @throws BadInputException naming the file, the line and the cause */
    static IrrList read(IrrList.Key key) {
        Bgpq4 reader = new Bgpq4();
        try (Reader in = InputFiles.openText(key.file(), MAX_OCTETS);
                JsonParser parser = Json.parser(in)) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw new IOException(
                        parser.currentToken() == null ? "it is empty" : "it is not the output of bgpq4 -j");
            }
            // Several runs of bgpq4 are often written to one file.
            for (; parser.currentToken() != null; parser.nextToken()) {
                reader.readLists(parser, key.kind());
            }
        } catch (IOException e) {
            throw new BadInputException(key.file() + ": " + Json.describe(e));
        }
        return new IrrList(new PrefixList(reader.ranges), new AsnSet(reader.origins));
    }

    private void readLists(JsonParser parser, IrrList.Kind kind) throws IOException {
        try {
            require(parser.currentToken() == JsonToken.START_OBJECT, "more follows the end of the lists");
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                require(parser.nextToken() == JsonToken.START_ARRAY, "it is not the output of bgpq4 -j");
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    require(ranges.size() + origins.size() < MAX_ENTRIES, "more than the limit of 4,000,000 entries");
                    heap.take(HEAP_FOR_AN_ENTRY);
                    boolean isRange = parser.currentToken() == JsonToken.START_OBJECT;
                    require(
                            isRange == (kind == IrrList.Kind.PREFIXES),
                            isRange
                                    ? "it holds prefixes, so it belongs in irr.prefix-files"
                                    : "it holds no prefix ranges; AS numbers belong in irr.origin-files");
                    if (isRange) {
                        ranges.add(range(Json.read(parser)));
                    } else {
                        int asn = Asn.parse(Json.read(parser).text());
                        origins.add(new PathPattern.Span(asn, asn));
                    }
                }
            }
        } catch (BadInputException e) {
            throw new IOException("line " + parser.currentLocation().getLineNr() + ": " + e.getMessage(), e);
        }
    }

    private static PrefixList.Range range(Json entry) {
        Prefix prefix = Prefix.parse(entry.require("prefix").text());
        Json least = entry.get("greater-equal");
        Json most = entry.get("less-equal");
        boolean bounded = !least.isNull() || !most.isNull();
        require(
                bounded != entry.get("exact").isTrue() || entry.get("exact").isNull(),
                prefix
                        + (bounded
                                ? " is exact, and has a range of lengths too"
                                : " is not exact, and has no range of lengths"));
        int bits = prefix.family().bits();
        int min = least.isNull() ? prefix.length() : (int) Text.number(least.text(), prefix.length(), bits);
        return new PrefixList.Range(
                prefix, min, !bounded ? min : most.isNull() ? bits : (int) Text.number(most.text(), min, bits));
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new BadInputException(otherwise);
        }
    }
}
