package org.pathseal.cli;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.bgp.wire.Update;
import org.pathseal.bgpsec.ecdsa.Verification;
import org.pathseal.cli.command.Report;
import org.pathseal.cli.command.RpkiOptions;
import org.pathseal.cli.output.Progress;
import org.pathseal.cli.output.Table;
import org.pathseal.daemon.config.Tags;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import org.pathseal.telemetry.mrt.MrtEvent;
import org.pathseal.telemetry.mrt.MrtReader;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "validate", description = "Give the verdicts for one route or a whole MRT file, without a daemon.")
final class ValidateCommand extends Report {
    @Option(names = "--rpki", paramLabel = "FILE", description = "A validator's export; may be repeated.")
    private List<Path> rpkiFiles = new ArrayList<>();

    @Option(
            names = "--dns",
            paramLabel = "HOST:PORT",
            description = "A validating resolver, for the reverse-DNS verdict of one route; may be repeated.")
    private List<String> resolvers = new ArrayList<>();

    @Mixin
    private RpkiOptions rpki;

    @Option(
            names = "--mrt",
            paramLabel = "FILE",
            description = "Count the verdicts of every route announced in this file.")
    private @Nullable Path mrt;

    @Option(
            names = "--relation",
            paramLabel = "RELATION",
            description =
                    "What the first AS is to us (default: rs-client). Use provider for a full table, as route collectors have.")
    private String relation = "rs-client";

    @Parameters(index = "0", arity = "0..1", paramLabel = "PREFIX", description = "The route's prefix.")
    private @Nullable String prefix;

    @Parameters(index = "1..*", paramLabel = "ASN", description = "Its path, neighbor first and origin last.")
    private List<String> path = new ArrayList<>();

    @Override
    public void run() {
        if (mrt != null ? prefix != null : path.isEmpty()) {
            throw usage("give either a prefix and its path, or --mrt");
        }
        if (rpkiFiles.isEmpty() && resolvers.isEmpty()) {
            throw usage("give --rpki FILE, --dns HOST:PORT or both");
        }
        if (mrt != null && !resolvers.isEmpty()) {
            throw usage("--dns takes one route, not --mrt");
        }
        Relation from = argument(
                relation,
                text -> Text.choice(
                        text,
                        Stream.of(Relation.values())
                                .filter(Relation::isExternal)
                                .toList(),
                        Text::label));
        if (mrt != null) {
            try (MrtReader reader = new MrtReader(mrt)) {
                validateFile(reader, from, validators());
            }
        } else {
            AsPath asPath = argument(String.join(" ", path), AsPath::parse);
            validateRoute(
                    announcement(
                            argument(requireNonNull(prefix), Prefix::parse), Attributes.OWN.withPath(asPath), from),
                    validators());
        }
    }

    private List<Validator> validators() {
        List<Validator> validators = new ArrayList<>();
        if (!rpkiFiles.isEmpty()) {
            rpki.read(rpkiFiles, console()).validators(new Verification()).stream()
                    .filter(validator -> !validator.isCryptographic() && Tags.CHECKS.contains(validator.check()))
                    .forEach(validators::add);
        }
        if (!resolvers.isEmpty()) {
            validators.add(new WaitingDnsValidator(
                    resolvers.stream()
                            .flatMap(text -> argument(text, WaitingDnsValidator::addresses).stream())
                            .toList(),
                    rpki.at()));
        }
        return validators;
    }

    /** The neighbour is the path's first AS, since many dumps come through a route server. */
    private static Announcement announcement(Prefix prefix, Attributes attributes, Relation relation) {
        IpAddress none = Peer.LOCAL_ADDRESS;
        return new Announcement(
                prefix,
                attributes,
                new Peer("", false, none, attributes.path().first(), 0, relation, false, none, 0, 0));
    }

    private void validateRoute(Announcement route, List<Validator> validators) {
        Json result = Json.object();
        List<Json> notes = new ArrayList<>();
        Table table = Table.facts(console());
        for (Validator validator : validators) {
            Recorder recorder = Recorder.on();
            String word = validator.check().word(validator.judge(route, recorder));
            result.put(validator.check().name(), word);
            table.row(
                    validator.check().name().toUpperCase(Locale.ROOT), console().state(word));
            for (Recorder.Note note : recorder.notes()) {
                notes.add(Json.object().put("topic", note.topic()).put("text", note.text()));
                table.row("", "  " + note.text());
            }
        }
        print(result.put("notes", notes), json -> table.print());
    }

    /** A damaged file still gets the counts for what could be read, before the error. */
    private void validateFile(MrtReader reader, Relation from, List<Validator> validators) {
        long[][] counts = new long[validators.size()][Verdict.values().length];
        LongAdder routes = new LongAdder();
        Optional<BadInputException> damage;
        try (Progress progress = new Progress(console())) {
            damage = reader.forEach(event -> {
                for (Update.Reach reach :
                        event instanceof MrtEvent.Routes sent ? sent.update().announced() : List.<Update.Reach>of()) {
                    for (Nlri nlri : reach.nlri()) {
                        Announcement route = announcement(nlri.prefix(), reach.attributes(), from);
                        IntStream.range(0, counts.length)
                                .forEach(i -> counts[i][
                                        validators
                                                .get(i)
                                                .judge(route, Recorder.OFF)
                                                .ordinal()]++);
                        routes.increment();
                    }
                }
                progress.update(reader.progress(), routes.sum());
            });
        }
        reader.warning().ifPresent(console()::warn);
        if (damage.isEmpty() || routes.sum() > 0) {
            printCounts(routes.sum(), validators, counts);
        }
        if (damage.isPresent()) {
            throw damage.get();
        }
    }

    private void printCounts(long routes, List<Validator> validators, long[][] counts) {
        Json result = Json.object().put("routes", routes);
        Table table = new Table(console(), "CHECK", "VERDICT", ">ROUTES", ">SHARE");
        for (int i = 0; i < counts.length; i++) {
            Check check = validators.get(i).check();
            Json verdicts = Json.object();
            for (Verdict verdict : List.of(Verdict.VALID, Verdict.INVALID, Verdict.UNKNOWN)) {
                long count = counts[i][verdict.ordinal()];
                verdicts.put(check.word(verdict), count);
                String share = String.format(Locale.ROOT, "%.1f%%", 100.0 * count / Math.max(1, routes));
                table.row(
                        check.name().toUpperCase(Locale.ROOT),
                        console().state(check.word(verdict)),
                        Long.toString(count),
                        share);
            }
            result.put(check.name(), verdicts);
        }
        print(result, json -> table.row("all", "", Long.toString(routes), "").print());
    }
}
