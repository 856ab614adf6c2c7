package org.pathseal.cli.ixf;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.cli.command.Report;
import org.pathseal.input.AtomicFiles;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import org.pathseal.input.internal.Plural;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code import} command. */
@Command(
        name = "import",
        description = "Turn an exchange's member list into configuration.",
        synopsisSubcommandLabel = "FORMAT",
        subcommands = ImportCommand.Ixf.class)
public final class ImportCommand {
    @Command(name = "ixf", description = "Print a neighbors block for an IX-F member export of schema 0.6 to 1.0.")
    static final class Ixf extends Report {
        @Parameters(paramLabel = "FILE", description = "The export.")
        private Path file = Path.of("");

        @Option(names = "--ixp", paramLabel = "ID", description = "Only this ixp_id. Needed if the file has several.")
        private @Nullable String exchange;

        @Option(names = "--vlan", paramLabel = "ID", description = "Only this vlan_id.")
        private @Nullable String vlan;

        @Option(
                names = "--irr-dir",
                paramLabel = "DIR",
                description = "Give each session IRR files in this directory, named for its AS and family.")
        private @Nullable String irrDirectory;

        @Option(
                names = "--out",
                paramLabel = "FILE",
                description = "Replace this file, whole or not at all, instead of printing.")
        private @Nullable Path out;

        @Override
        public void run() {
            MemberExport export = new MemberExport(file, console()::warn);
            List<MemberExport.Session> sessions = distinct(chosen(export));
            Json entries = NeighborsBlock.entries(sessions, irrDirectory);
            Json result = Json.object().put("neighbors", entries);
            if (out == null) {
                print(result, json -> NeighborsBlock.print(entries, console()::line));
                return;
            }
            StringJoiner text = new StringJoiner("\n", "", "\n");
            NeighborsBlock.print(entries, text::add);
            try {
                AtomicFiles.replace(out, stream -> stream.write(text.toString().getBytes(UTF_8)));
            } catch (IOException e) {
                throw BadInputException.of(out, e);
            }
            print(
                    result,
                    json -> console()
                            .line(Text.printable("Wrote " + Plural.of(sessions.size(), "neighbor") + " to " + out)));
        }

        /** An empty block would end every session at the next reload, so it is an error. */
        private List<MemberExport.Session> chosen(MemberExport export) {
            List<MemberExport.Session> sessions = export.sessions().stream()
                    .filter(session -> (exchange == null || exchange.equals(session.exchange()))
                            && (vlan == null || vlan.equals(session.vlan())))
                    .toList();
            if (sessions.isEmpty()) {
                throw new BadInputException(file + ": no member wants the route server"
                        + (export.sessions().isEmpty()
                                ? ""
                                : " there; the file has "
                                        + list(
                                                export.sessions(),
                                                session ->
                                                        "--ixp " + session.exchange() + " --vlan " + session.vlan())));
            }
            if (sessions.stream().map(MemberExport.Session::exchange).distinct().count() > 1) {
                throw new BadInputException(file + ": it describes several exchanges; choose one with --ixp: "
                        + list(
                                sessions,
                                session -> (session.exchange() + " " + export.nameOf(session.exchange())).strip()));
            }
            if (sessions.stream().map(MemberExport.Session::vlan).distinct().count() > 1) {
                console()
                        .warn(file + ": the sessions are on several VLANs; --vlan chooses one of "
                                + list(sessions, MemberExport.Session::vlan));
            }
            return sessions;
        }

        private static String list(List<MemberExport.Session> sessions, Function<MemberExport.Session, String> text) {
            return sessions.stream().map(text).distinct().limit(20).collect(Collectors.joining(", "));
        }

        private List<MemberExport.Session> distinct(List<MemberExport.Session> sessions) {
            Map<IpAddress, MemberExport.Session> byAddress = new HashMap<>();
            for (MemberExport.Session session : sessions) {
                MemberExport.Session other = byAddress.get(session.address());
                if (other == null || (session.inService() && !other.inService())) {
                    byAddress.put(session.address(), session);
                } else if (other.asn() != session.asn() && session.inService()) {
                    throw new BadInputException(file + ": " + session.address() + " is given to both "
                            + Asn.format(other.asn()) + " and " + Asn.format(session.asn()));
                }
            }
            return byAddress.values().stream()
                    .sorted(Comparator.comparing(MemberExport.Session::asn, Integer::compareUnsigned)
                            .thenComparing(MemberExport.Session::address))
                    .toList();
        }
    }
}
