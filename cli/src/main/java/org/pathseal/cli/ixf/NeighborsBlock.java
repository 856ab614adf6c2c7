package org.pathseal.cli.ixf;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pathseal.input.Json;
import org.pathseal.input.Text;

/** Sessions as the text of a configuration. A name depends on its own address alone, so the next import keeps it. */
final class NeighborsBlock {
    private NeighborsBlock() {}

    /** With a directory, each entry names the files that bgpq4 is to write there for its AS and family. */
    static Json entries(List<MemberExport.Session> sessions, @Nullable String irrDirectory) {
        Json entries = Json.object();
        for (MemberExport.Session session : sessions) {
            String as = "as" + Integer.toUnsignedString(session.asn());
            String family = Text.label(session.address().family());
            Json entry = Json.object()
                    .put("address", session.address())
                    .putUnsigned("asn", session.asn())
                    .put("relation", "rs-client");
            Json irr = Json.object();
            if (!session.member().isEmpty()) {
                entry.put("description", session.member());
            }
            if (!session.inService()) {
                entry.put("enabled", false);
            }
            if (session.limit() > 0) {
                entry.put("prefix-limit", Json.object().put(family, session.limit()));
            }
            if (!session.asSet().isEmpty()) {
                irr.put("as-set", session.asSet());
            }
            if (irrDirectory != null) {
                irr.put("prefix-files", List.of(irrDirectory + "/" + as + "-" + family + ".json"))
                        .put("origin-files", List.of(irrDirectory + "/" + as + "-" + family + "-origins.json"));
            }
            entries.put(
                    as + "_" + session.address().toString().replaceAll("[.:]", "_"),
                    irr.fields().isEmpty() ? entry : entry.put("irr", irr));
        }
        return entries;
    }

    /** Values stay in JSON's quotes, inside which HOCON substitutes nothing. */
    static void print(Json entries, Consumer<String> lines) {
        lines.accept("neighbors {");
        entries.fields().forEach((name, entry) -> {
            lines.accept("  " + name + " {");
            printKeys("", entry, lines);
            lines.accept("  }");
        });
        lines.accept("}");
    }

    private static void printKeys(String parent, Json object, Consumer<String> lines) {
        object.fields().forEach((key, value) -> {
            if (value.isObject()) {
                printKeys(parent + key + ".", value, lines);
            } else {
                lines.accept("    " + parent + key + " = " + value);
            }
        });
    }
}
