package org.pathseal.rtr.files;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.aspa.Aspa;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import org.pathseal.rov.Vrp;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;

/** Local exceptions to the RPKI (RFC 8416, and version 2 for ASPA): filters, then assertions that no filter removes. */
public final class Slurm {
    private static final int MAX_OCTETS = 256 << 20;

    /** A null field matches everything. */
    private record PrefixFilter(
            @Nullable Prefix prefix, @Nullable Integer asn) {}

    private record KeyFilter(
            @Nullable Integer asn, @Nullable String ski) {}

    private final Set<PrefixFilter> prefixFilters;
    private final int[] filteredLengths;
    private final Set<KeyFilter> keyFilters;
    private final Set<Integer> aspaFilters;
    private final RpkiData assertions;

    private final List<String> deviations;

    private Slurm(Json root, List<String> filterLists, List<String> assertionLists) {
        Json filters = allowOnly(root.require("validationOutputFilters"), filterLists);
        Json added = allowOnly(root.require("locallyAddedAssertions"), assertionLists);
        prefixFilters = Set.copyOf(list(
                filters,
                "prefixFilters",
                List.of("prefix", "asn"),
                item -> new PrefixFilter(
                        optional(item.get("prefix"), Prefix::parse), optional(item.get("asn"), Asn::parse))));
        filteredLengths = prefixFilters.stream()
                .flatMap(filter -> Stream.ofNullable(filter.prefix()))
                .mapToInt(Prefix::length)
                .distinct()
                .toArray();
        keyFilters = Set.copyOf(list(
                filters,
                "bgpsecFilters",
                List.of("asn", "SKI"),
                item -> new KeyFilter(
                        optional(item.get("asn"), Asn::parse),
                        optional(item.get("SKI"), text -> HexFormat.of().formatHex(Encodings.ski(text))))));
        aspaFilters = Set.copyOf(list(filters, "aspaFilters", List.of("customerAsid", "customerAsn"), Slurm::customer));
        assertions = new RpkiData(
                VrpTable.of(
                        list(added, "prefixAssertions", List.of("prefix", "asn", "maxPrefixLength"), JsonExport::vrp)),
                AspaTable.of(list(
                        added,
                        "aspaAssertions",
                        List.of("customerAsid", "customerAsn", "providerAsns", "providerSet"),
                        item -> new Aspa(
                                customer(item),
                                item.require("providerAsns", "providerSet").texts().stream()
                                        .map(Asn::parse)
                                        .toList()))),
                KeyTable.of(
                        list(added, "bgpsecAssertions", List.of("asn", "SKI", "routerPublicKey"), JsonExport::key)));
        deviations = SlurmDeviations.of(
                root, Map.of("validationOutputFilters", filterLists, "locallyAddedAssertions", assertionLists));
    }

    /**
     * Reads a file. A member that the RFC does not define is an error, since a misspelt one would change what a filter
     * removes.
     *
     * @throws BadInputException naming the file, the entry and the cause
     */
    public static Slurm read(Path file) {
        String text = InputFiles.readText(file, MAX_OCTETS);
        try {
            Json root = allowOnly(
                    Json.parse(text), List.of("slurmVersion", "validationOutputFilters", "locallyAddedAssertions"));
            String version = root.require("slurmVersion").text();
            if (!version.equals("1") && !version.equals("2")) {
                throw new BadInputException("slurmVersion " + Text.quote(version) + " is neither 1 nor 2");
            }
            int kinds = version.equals("1") ? 2 : 3;
            return new Slurm(
                    root,
                    List.of("prefixFilters", "bgpsecFilters", "aspaFilters").subList(0, kinds),
                    List.of("prefixAssertions", "bgpsecAssertions", "aspaAssertions")
                            .subList(0, kinds));

        } catch (BadInputException e) {
            throw e.at(file.toString());
        }
    }

    /** The text of a file that asserts one router key. */
    public static String asserting(RouterKey key) {
        Base64.Encoder base64 = Base64.getUrlEncoder().withoutPadding();
        return """
                {
                  "slurmVersion": 1,
                  "validationOutputFilters": { "prefixFilters": [], "bgpsecFilters": [] },
                  "locallyAddedAssertions": {
                    "prefixAssertions": [],
                    "bgpsecAssertions": [
                      {
                        "asn": %s,
                        "SKI": "%s",
                        "routerPublicKey": "%s"
                      }
                    ]
                  }
                }
                """.formatted(
                        Integer.toUnsignedString(key.asn()),
                        base64.encodeToString(key.ski()),
                        base64.encodeToString(key.spki()));
    }

    /** All files' filters come before any file's assertions, so their order does not matter. */
    public static RpkiData apply(List<Slurm> files, RpkiData data) {
        RpkiData result = data;
        for (Slurm file : files) {
            result = file.filter(result);
        }
        return files.stream()
                .map(Slurm::assertions)
                .reduce(RpkiData::union)
                .map(result::union)
                .orElse(result);
    }

    public RpkiData assertions() {
        return assertions;
    }

    /** Where the file departs from the RFC although its meaning is clear, each naming the member. */
    public List<String> deviations() {
        return deviations;
    }

    public int filterCount() {
        return prefixFilters.size() + keyFilters.size() + aspaFilters.size();
    }

    Stream<Prefix> prefixes() {
        return Stream.concat(
                prefixFilters.stream().flatMap(filter -> Stream.ofNullable(filter.prefix())),
                assertions.vrps().stream().map(Vrp::prefix));
    }

    Stream<String> filteredAses() {
        return named(keyFilters.stream().flatMap(filter -> Stream.ofNullable(filter.asn())), aspaFilters.stream());
    }

    Stream<String> assertedAses() {
        return named(
                assertions.keys().list().stream().map(RouterKey::asn),
                assertions.aspas().list().stream().map(Aspa::customer));
    }

    private static Stream<String> named(Stream<Integer> keys, Stream<Integer> customers) {
        return Stream.concat(
                keys.map(asn -> "the router keys of " + Asn.format(asn)),
                customers.map(asn -> "the ASPA of " + Asn.format(asn)));
    }

    private RpkiData filter(RpkiData data) {
        VrpTable.Builder removed = new VrpTable.Builder();
        if (!prefixFilters.isEmpty()) {
            data.vrps().stream().filter(this::removes).forEach(removed::add);
        }
        return new RpkiData(
                data.vrps().minus(removed.build()),
                AspaTable.of(data.aspas().list().stream()
                        .filter(aspa -> !aspaFilters.contains(aspa.customer()))
                        .toList()),
                KeyTable.of(
                        data.keys().list().stream().filter(key -> !removes(key)).toList()));
    }

    private boolean removes(Vrp vrp) {
        for (int length : filteredLengths) {
            Prefix covering = length <= vrp.prefix().length() ? vrp.prefix().shortenedTo(length) : null;
            if (covering != null
                    && (prefixFilters.contains(new PrefixFilter(covering, null))
                            || prefixFilters.contains(new PrefixFilter(covering, vrp.asn())))) {
                return true;
            }
        }
        return prefixFilters.contains(new PrefixFilter(null, vrp.asn()));
    }

    private boolean removes(RouterKey key) {
        String ski = HexFormat.of().formatHex(key.ski());
        return Stream.of(new KeyFilter(key.asn(), null), new KeyFilter(null, ski), new KeyFilter(key.asn(), ski))
                .anyMatch(keyFilters::contains);
    }

    private static int customer(Json item) {
        return Asn.parseNonZero(item.require("customerAsn", "customerAsid").text());
    }

    private static <T> @Nullable T optional(Json field, Function<String, T> parser) {
        return field.isNull() ? null : parser.apply(field.text());
    }

    private static <T> List<T> list(Json section, String name, List<String> members, Function<Json, T> reader) {
        List<T> entries = new ArrayList<>();
        for (Json item : section.get(name).items()) {
            try {
                allowOnly(
                        item,
                        Stream.concat(members.stream(), Stream.of("comment")).toList());
                if (members.stream().allMatch(member -> item.get(member).isNull())) {
                    throw new BadInputException("it needs " + String.join(" or ", members.subList(0, 2)));
                }
                entries.add(reader.apply(item));
            } catch (BadInputException e) {
                throw e.at("entry " + (entries.size() + 1) + " of \"" + name + "\"");
            }
        }
        return entries;
    }

    private static Json allowOnly(Json object, List<String> members) {
        for (String name : object.fields().keySet()) {
            if (!members.contains(name)) {
                throw name.startsWith("aspa")
                        ? new BadInputException(Text.quote(name) + " needs slurmVersion 2")
                        : Text.unknown("member", name, members);
            }
        }
        return object;
    }
}
