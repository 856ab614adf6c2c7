package org.pathseal.cli.replay;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jline.utils.Signals;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.cli.command.Report;
import org.pathseal.cli.output.Cells;
import org.pathseal.cli.output.Progress;
import org.pathseal.cli.output.Table;
import org.pathseal.daemon.Logging;
import org.pathseal.daemon.config.Settings;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import org.pathseal.input.internal.Plural;
import org.pathseal.telemetry.mrt.MrtReader;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code replay} command. */
@Command(
        name = "replay",
        description = "Play an MRT file into a speaker, over one BGP session for each peer in the file.",
        footer =
                "%nTo admit them all in a Pathseal on this machine:%n"
                        + "  neighbors.replay { address = 127.0.1.0/24, asn = any, relation = provider, families = [ipv4, ipv6] }")
public final class ReplayCommand extends Report {
    private static final int BGP_PORT = 179;

    @Parameters(paramLabel = "FILE", description = "An MRT table dump or update log; plain, gzip or bzip2.")
    private Path file = Path.of("");

    @Option(names = "--to", paramLabel = "ADDRESS[:PORT]", description = "The speaker (default: 127.0.0.1:179).")
    private String to = "127.0.0.1";

    @Option(
            names = "--source",
            paramLabel = "ADDRESS",
            description = "Our address for the first peer; each further peer takes the next (default: 127.0.1.1).")
    private @Nullable String source;

    @Option(names = "--peer", paramLabel = "ADDRESS", description = "Only this peer of the file; may be repeated.")
    private List<String> peers = new ArrayList<>();

    @Option(names = "--asn", paramLabel = "ASN", description = "Our AS on every session (default: each peer's own).")
    private @Nullable String asn;

    @Option(names = "--keep-next-hop", description = "Send the file's next hops, not the session's address.")
    private boolean keepNextHop;

    @Option(
            names = "--speed",
            paramLabel = "FACTOR",
            description = "Follow the file's clock, this many times as fast (default: no pauses).")
    private double speed = Double.POSITIVE_INFINITY;

    @Option(
            names = "--exit",
            description = "Close the sessions at the end, instead of keeping their routes up until Ctrl-C.")
    private boolean exit;

    @Option(
            names = "--list-peers",
            description = "Only print the file's peers, with the address that each would connect from.")
    private boolean listPeers;

    @Override
    public void run() {
        Replay.Plan plan = plan();
        Logging.setLevel(Settings.Level.ERROR); // a lost session is reported once, as the command's error
        try (Replay replay = new Replay(plan)) {
            String damage;
            try (MrtReader reader = new MrtReader(file);
                    Progress progress = new Progress(console())) {
                damage = replay.play(reader, progress);
                reader.warning().ifPresent(console()::warn);
            }
            if (replay.peers().isEmpty()) {
                throw new BadInputException(
                        damage.isEmpty()
                                ? file + ": it has no routes" + (peers.isEmpty() ? "" : " from that peer")
                                : damage);
            }
            report(replay);
            if (!exit && !listPeers) {
                console().out().flush();
                console()
                        .err()
                        .println((damage.isEmpty() ? "" : Text.printable(damage) + "\n")
                                + "The sessions stay up until Ctrl-C.");
                CountDownLatch stop = new CountDownLatch(1);
                Stream.of("INT", "TERM").forEach(signal -> Signals.register(signal, stop::countDown));
                replay.hold(stop);
            }
            if (!damage.isEmpty()) {
                throw new BadInputException(damage);
            }
        }
    }

    private Replay.Plan plan() {
        Endpoint speaker = argument(to, text -> Endpoint.parse(text, BGP_PORT));
        boolean onLoopback = Prefix.parse("127.0.0.0/8").covers(Prefix.host(speaker.address()));
        if (source == null && !onLoopback) {
            throw usage("--source is needed when the speaker is not on 127.0.0.0/8");
        }
        IpAddress first = argument(source == null ? "127.0.1.1" : source, IpAddress::parse);
        if (first.family() != speaker.address().family() || !(speed > 0)) {
            throw usage(speed > 0 ? "--source and --to must be of one family" : "--speed must be above 0");
        }
        return new Replay.Plan(
                speaker,
                first,
                peers.stream().map(peer -> argument(peer, IpAddress::parse)).collect(Collectors.toSet()),
                asn == null ? 0 : argument(asn, Asn::parseNonZero),
                keepNextHop,
                speed,
                listPeers);
    }

    private void report(Replay replay) {
        List<Json> all = replay.peers().stream().map(ReplayedPeer::toJson).toList();
        ToLongFunction<String> total = field ->
                all.stream().mapToLong(peer -> peer.get(field).number()).sum();
        Json result = Json.object()
                .put("routes", total.applyAsLong("routes"))
                .put("withdrawals", total.applyAsLong("withdrawals"))
                .put("unsent", total.applyAsLong("unsent"))
                .put("peers", all);
        if (total.applyAsLong("unsent") > 0) {
            console()
                    .warn(
                            Plural.of(
                                    total.applyAsLong("unsent"),
                                    "route was not sent: the speaker did not offer its family, or it does not fit its messages",
                                    "routes were not sent: the speaker did not offer their family, or they do not fit its messages"));
        }
        print(result, json -> {
            Table table = new Table(console(), "PEER", ">AS", "CONNECTS FROM", ">ROUTES", ">WITHDRAWALS");
            all.forEach(peer -> table.row(Stream.of("peer", "asn", "source", "routes", "withdrawals")
                    .map(field -> Cells.text(peer, field))
                    .toArray(String[]::new)));
            table.row("total", "", "", Cells.text(json, "routes"), Cells.text(json, "withdrawals"))
                    .print();
        });
    }
}
