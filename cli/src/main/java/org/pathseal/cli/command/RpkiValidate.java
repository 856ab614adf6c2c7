package org.pathseal.cli.command;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.pathseal.cli.output.Progress;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.pathseal.input.internal.Plural;
import org.pathseal.rpki.fetch.FetchSettings;
import org.pathseal.rpki.objects.Tal;
import org.pathseal.rpki.validation.AnchorResult;
import org.pathseal.rpki.validation.Validation;
import org.pathseal.rpki.validation.ValidationSettings;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.files.ExportWriter;
import org.pathseal.rtr.files.Provenance;
import org.pathseal.rtr.transport.TlsFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "validate", description = "Validate the RPKI below trust anchors, and print the JSON of rpki-client.")
final class RpkiValidate extends Report {
    private static final int TIDYING_SECONDS = 60;

    @Option(
            names = "--tal",
            required = true,
            paramLabel = "FILE",
            description = "A trust anchor locator. May be repeated.")
    private List<Path> tals = new ArrayList<>();

    @Option(names = "--repository", paramLabel = "DIR", description = "Read DIR/host/path, and fetch nothing.")
    private Optional<Path> repository = Optional.empty();

    @Option(
            names = "--at",
            paramLabel = "TIME",
            converter = RpkiOptions.TimeConverter.class,
            description = "The ISO 8601 time to validate at (default: now).")
    private Instant at = Instant.now();

    @Option(names = "--reconsidered", description = "A certificate that overclaims loses only the excess.")
    private boolean reconsidered;

    @Option(
            names = "--store",
            paramLabel = "DIR",
            description = "Keep copies and last good objects here, for the next time.")
    private Optional<Path> store = Optional.empty();

    @Option(names = "--allow-private", description = "Fetch from loopback and private addresses too.")
    private boolean allowPrivate;

    @Option(names = "--ca", paramLabel = "FILE", description = "The CAs of HTTPS servers, in PEM (default: the JVM's).")
    private Optional<Path> ca = Optional.empty();

    @Option(
            names = "--connect-to",
            paramLabel = "HOST:PORT=ADDRESS:PORT",
            description = "Use a mirror in place of a host.")
    private List<String> connectTo = new ArrayList<>();

    @Option(names = "--no-rsync", description = "Use RRDP alone.")
    private boolean noRsync;

    @Option(names = "--timeout", paramLabel = "SECONDS", description = "For one repository (default: 300).")
    private String timeout = "300";

    @Override
    public void run() {
        ValidationSettings settings = settings();
        Map<Object, Provenance> provenance = new ConcurrentHashMap<>();
        List<AnchorResult> results;
        CompletableFuture<Void> tidied = new CompletableFuture<>();
        Thread caller = Thread.currentThread();
        // A signal must leave neither rsync running nor a temporary store.
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            if (!tidied.isDone()) {
                caller.interrupt();
                tidied.completeOnTimeout(null, TIDYING_SECONDS, TimeUnit.SECONDS)
                        .join();
            }
        }));
        try (Progress progress = new Progress(console())) {
            progress.show("validating");
            results =
                    Validation.run(settings, at, (key, found) -> provenance.merge(key, found, Provenance::longerLived));
        } catch (InterruptedException e) {
            throw new CancellationException();
        } finally {
            tidied.complete(null);
        }
        results.forEach(this::report);
        if (results.stream().anyMatch(AnchorResult::isValid)) {
            ExportWriter.write(
                    results.stream().map(AnchorResult::data).reduce(RpkiData.EMPTY, RpkiData::union),
                    provenance,
                    at,
                    console()::line);
        }
        String failures = results.stream()
                .filter(result -> !result.isValid())
                .map(result -> "the trust anchor " + result.name() + " failed: " + result.error())
                .collect(Collectors.joining("; "));
        if (!failures.isEmpty()) {
            throw new BadInputException(failures);
        }
    }

    private ValidationSettings settings() {
        FetchSettings fetch = new FetchSettings(
                Duration.ofSeconds(argument(timeout, text -> Text.number(text, 1, 3600))),
                allowPrivate,
                ca.map(TlsFiles::certificates).orElse(List.of()),
                noRsync ? Optional.empty() : Optional.of("rsync"),
                connectTo.stream()
                        .map(text -> argument(text, FetchSettings::parseConnectTo))
                        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, (first, later) -> later)));
        Map<String, Tal> anchors = new LinkedHashMap<>();
        tals.forEach(file -> ValidationSettings.addAnchor(file, anchors));
        if (repository.isPresent() && !Files.isDirectory(repository.get())) {
            throw new BadInputException(repository.get() + ": not a directory");
        }
        return new ValidationSettings(anchors, reconsidered, repository, store, fetch, Duration.ZERO);
    }

    private void report(AnchorResult result) {
        result.problems().forEach(problem -> console().error((problem.rejected() ? "" : "warning: ") + problem));
        if (result.isValid()) {
            console()
                    .error(result.name() + ": " + result.data() + " from " + Plural.of(result.objects(), "object")
                            + "; " + Plural.of(result.rejections(), "rejection") + ", "
                            + Plural.of(result.warnings(), "warning"));
        }
    }
}
