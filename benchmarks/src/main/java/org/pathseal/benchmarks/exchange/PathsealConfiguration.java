package org.pathseal.benchmarks.exchange;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.pathseal.input.Text;

/** The files that make Pathseal do a scenario's job. */
final class PathsealConfiguration {
    private PathsealConfiguration() {}

    static Path write(Scenario scenario, Path directory) throws IOException {
        boolean filtered = scenario.workload.isFiltered();
        for (int member = 0; filtered && member < scenario.members; member++) {
            writeLists(scenario, member, directory);
        }
        String common = """
      router { asn = @ASN, id = @ID }
      listen = ["@LISTEN:179"]
      control.socket = control.sock
      defaults { relation = rs-client, passive = true, hold-time = 240s }
      """.replace("@LISTEN", scenario.v6 ? "[@SERVER]" : "@SERVER")
                + (scenario.hasRpki() ? "rpki.caches = [{ host = @CACHE, port = @PORT }]\n" : "")
                + (filtered
                        ? "defaults = ${presets.ixp}\n"
                        : scenario.hasRpki() && scenario.workload != Workload.MIXED
                                ? "defaults.import.rov = drop\n"
                                : "");
        return Files.writeString(
                directory.resolve("pathseal.conf"),
                Contender.fill(common, scenario) + Contender.members(scenario, member -> entry(scenario, member)));
    }

    private static String entry(Scenario scenario, int member) {
        return "neighbors.m" + member + " { address = \"" + Lan.memberAddress(member, scenario.v6) + "\", asn = "
                + Lan.memberAsn(member)
                + (scenario.workload == Workload.MIXED ? ", export.mode = " + Text.label(scenario.mode(member)) : "")
                + (scenario.hasAddPath(member) ? ", add-path = send" : "")
                + (scenario.workload.isFiltered()
                        ? ", irr { prefix-files = [irr/" + member + ".json], origin-files = [irr/" + member
                                + "-origins.json] }"
                        : "")
                + " }\n";
    }

    /** As bgpq4 writes them. */
    static void writeLists(Scenario scenario, int member, Path directory) throws IOException {
        Path irr = Files.createDirectories(directory.resolve("irr"));
        Files.writeString(
                irr.resolve(member + ".json"),
                Contender.listedPrefixes(scenario, member)
                        .map(prefix -> "    { \"prefix\": \""
                                + prefix.toString().replace("/", "\\/") + "\", \"exact\": true }")
                        .collect(Collectors.joining(",\n", "{ \"NN\": [\n", "\n] }\n")));
        Files.writeString(
                irr.resolve(member + "-origins.json"),
                Contender.listedOrigins(scenario, member).collect(Collectors.joining(",", "{\"NN\": [\n  ", "\n]}\n")));
    }
}
