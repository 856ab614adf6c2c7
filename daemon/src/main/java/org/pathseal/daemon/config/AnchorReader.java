package org.pathseal.daemon.config;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.pathseal.input.BadInputException;
import org.pathseal.rpki.fetch.FetchSettings;
import org.pathseal.rpki.objects.Tal;
import org.pathseal.rpki.validation.ValidationSettings;
import org.pathseal.rtr.transport.TlsFiles;

/** Reads the keys of the {@code rpki} section that concern our own validation. */
final class AnchorReader {
    private static final int DAY = 86_400;

    private AnchorReader() {}

    static Optional<ValidationSettings> read(Node rpki, Optional<Path> stateDir) {
        Map<String, Tal> anchors = new LinkedHashMap<>();
        rpki.get("trust-anchors")
                .items()
                .forEach(item -> item.file(file -> ValidationSettings.addAnchor(file, anchors)));
        Optional<Path> repository =
                Optional.of(rpki.get("repository")).filter(Node::isSet).map(node -> node.file(AnchorReader::directory));
        FetchSettings fetch = fetch(rpki.get("fetch"));
        // RFC 8182 section 3.4.4 allows one poll a minute. A lab's own servers may be asked more often.
        Duration interval = rpki.get("interval").time(repository.isPresent() || fetch.allowPrivate() ? 1 : 60, DAY);
        if (anchors.isEmpty() && repository.isPresent()) {
            throw rpki.get("repository").error("needs rpki.trust-anchors");
        }
        return Optional.of(new ValidationSettings(
                        anchors,
                        rpki.get("reconsidered").flag(),
                        repository,
                        stateDir.map(dir -> dir.resolve("repositories")),
                        fetch,
                        interval))
                .filter(settings -> !anchors.isEmpty());
    }

    private static Path directory(Path path) {
        if (!Files.isDirectory(path)) {
            throw new BadInputException(path + ": not a directory");
        }
        return path;
    }

    private static FetchSettings fetch(Node fetch) {
        Node rsync = fetch.get("rsync");
        return new FetchSettings(
                fetch.get("timeout").time(1, 3600),
                fetch.get("allow-private").flag(),
                fetch.get("ca").isSet() ? fetch.get("ca").file(TlsFiles::certificates) : List.of(),
                rsync.isOff() ? Optional.empty() : Optional.of(program(rsync)),
                fetch.get("connect-to").list(FetchSettings::parseConnectTo).stream()
                        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, (first, later) -> later)));
    }

    private static String program(Node rsync) {
        if (List.of("on", "true", "yes").contains(rsync.text().toLowerCase(Locale.ROOT))) {
            return "rsync";
        }
        return rsync.text().contains("/") ? rsync.path().toString() : rsync.text();
    }
}
