package org.pathseal.rtr.files;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.pathseal.input.Json;

/**
 * Finds where a SLURM file departs from RFC 8416 in a way that leaves its meaning clear. We load such a file, but section
 * 3.1 has other software refuse it, and its author should hear of that before another validator is given it.
 */
final class SlurmDeviations {
    private static final String CONSEQUENCE =
            "; it is read all the same, but other software must refuse the file (RFC 8416 section 3.1)";
    private static final Set<String> NUMBERS = Set.of("asn", "maxPrefixLength", "customerAsn", "customerAsid");
    private static final Set<String> LISTS_OF_NUMBERS = Set.of("providerAsns", "providerSet");
    private static final Set<String> BINARY = Set.of("SKI", "routerPublicKey");

    /** The first of each kind, since a generated file repeats its fault in every entry. */
    private final Map<String, String> found = new LinkedHashMap<>();

    private SlurmDeviations() {}

    /** The file has been read without error. The lists that it must have are given by the name of their section. */
    static List<String> of(Json root, Map<String, List<String>> required) {
        SlurmDeviations deviations = new SlurmDeviations();
        if (root.get("slurmVersion").isString()) {
            deviations.note("", "\"slurmVersion\" is a string, and must be a number");
        }
        root.fields()
                .forEach((section, content) -> required.getOrDefault(section, List.of())
                        .forEach(list -> deviations.checkList(section, list, content.get(list))));
        return List.copyOf(deviations.found.values());
    }

    private void checkList(String section, String name, Json list) {
        if (list.isNull()) {
            note("", "\"" + section + "\" lacks the list \"" + name + "\"");
        }
        for (int i = 0; i < list.items().size(); i++) {
            for (Map.Entry<String, Json> member : list.items().get(i).fields().entrySet()) {
                String fault = faultOf(member.getKey(), member.getValue());
                if (fault != null) {
                    note("entry " + (i + 1) + " of ", "\"" + name + "\": \"" + member.getKey() + "\" " + fault);
                }
            }
        }
    }

    private static @Nullable String faultOf(String member, Json value) {
        if (value.isNull()) {
            return "is null, and must be left out instead";
        }
        if (NUMBERS.contains(member) && value.isString()) {
            return "is a string, and must be a number";
        }
        if (LISTS_OF_NUMBERS.contains(member) && value.items().stream().anyMatch(Json::isString)) {
            return "holds a string, and must hold numbers";
        }
        if (BINARY.contains(member)
                && (!value.text().matches("[\\w-]+") || value.text().matches("\\p{XDigit}{40}"))) {
            return "must be in the URL-safe Base64 alphabet, without padding";
        }
        return member.equals("comment") && !value.isString() ? "must be a string" : null;
    }

    private void note(String place, String fault) {
        found.putIfAbsent(fault, place + fault + CONSEQUENCE);
    }
}
