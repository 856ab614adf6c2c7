package org.pathseal.daemon.config;

import com.typesafe.config.ConfigObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.pathseal.rtr.CacheSettings;
import org.pathseal.rtr.FeedSettings;
import org.pathseal.rtr.protocol.AspaLayout;
import org.pathseal.rtr.protocol.RtrClient;

/** Reads the {@code rpki} section. */
final class RpkiReader {
    private static final int RTR_PORT = 323;

    private RpkiReader() {}

    static Settings.Rpki read(Node rpki, ConfigObject cacheSchema) {
        List<CacheSettings> caches = new ArrayList<>();
        for (Node item : rpki.get("caches").items()) {
            CacheSettings cache = cache(item.checkKeys(cacheSchema).over(rpki.get("cache-defaults")));
            if (caches.stream().anyMatch(other -> other.name().equals(cache.name()))) {
                throw item.error("the cache " + cache.name() + " is listed twice");
            }
            caches.add(cache);
        }
        FeedSettings feed = new FeedSettings(
                caches,
                files(rpki.get("files")),
                files(rpki.get("slurm")),
                rpki.get("ignore-expires").flag());
        return new Settings.Rpki(feed, rpki.get("startup-wait").time(0, 3600));
    }

    private static List<Path> files(Node list) {
        return list.items().stream()
                .map(item -> item.file(path -> {
                    if (!Files.isRegularFile(path)) {
                        throw new BadInputException(
                                path + ": " + (Files.exists(path) ? "not a regular file" : "no such file"));
                    }
                    return path;
                }))
                .distinct()
                .toList();
    }

    private static CacheSettings cache(Node node) {
        Optional<Integer> version = node.get("version").optional(text -> (int) Text.number(text, 0, 2));
        RtrClient.Options options = new RtrClient.Options(
                version.orElse(RtrClient.Options.DEFAULT.minVersion()),
                version.orElse(RtrClient.Options.DEFAULT.maxVersion()),
                node.get("aspa-layout").choice(AspaLayout.class));
        return new CacheSettings(
                node.get("host").as(RpkiReader::host),
                node.get("port").isSet() ? node.get("port").number(1, 65535) : RTR_PORT,
                node.get("preference").number(0, Integer.MAX_VALUE),
                options,
                NeighborReader.password(node.get("password")));
    }

    private static String host(String typed) {
        String text = typed.strip();
        if (text.matches("[^:]+:\\d+|\\[.*]:\\d+")) {
            throw new BadInputException("give the port as its own key, beside host");
        }
        boolean isName = text.matches("[A-Za-z0-9_.-]{1,253}") && !text.matches("[0-9.]+");
        return isName
                ? text.toLowerCase(Locale.ROOT)
                : Endpoint.parse(text, 0).address().toString();
    }
}
