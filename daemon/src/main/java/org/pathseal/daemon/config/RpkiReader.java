package org.pathseal.daemon.config;

import com.typesafe.config.ConfigObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.pathseal.rpki.validation.ValidationSettings;
import org.pathseal.rtr.CacheSettings;
import org.pathseal.rtr.FeedSettings;
import org.pathseal.rtr.protocol.AspaLayout;
import org.pathseal.rtr.protocol.RtrCache;
import org.pathseal.rtr.protocol.RtrClient;
import org.pathseal.rtr.protocol.Timers;
import org.pathseal.rtr.transport.HostKeyPin;
import org.pathseal.rtr.transport.Ssh;
import org.pathseal.rtr.transport.Tcp;
import org.pathseal.rtr.transport.Tls;
import org.pathseal.rtr.transport.TlsFiles;

/** Reads the {@code rpki} section. */
final class RpkiReader {
    private static final int RTR_PORT = 323;

    private enum Transport {
        TCP(RTR_PORT),
        TLS(324),
        SSH(22);

        final int port;

        Transport(int port) {
            this.port = port;
        }
    }

    private enum WithoutRpki {
        UNVERIFIED,
        NOT_VALID
    }

    private RpkiReader() {}

    static Settings.Rpki read(Node rpki, Node bgpsec, ConfigObject cacheSchema, Optional<Path> stateDir) {
        List<CacheSettings> caches = new ArrayList<>();
        for (Node item : rpki.get("caches").items()) {
            CacheSettings cache = cache(item.checkKeys(cacheSchema).over(rpki.get("cache-defaults")));
            if (caches.stream().anyMatch(other -> other.name().equals(cache.name()))) {
                throw item.error("the cache " + cache.name() + " is listed twice");
            }
            caches.add(cache);
        }
        for (String key : List.of("tls.ca", "tls.certificate", "ssh.host-key")) {
            Node preset = rpki.get("cache-defaults." + key);
            String transport = key.substring(0, key.indexOf('.'));
            if (preset.isSet()
                    && !caches.isEmpty()
                    && caches.stream()
                            .noneMatch(cache -> cache.protection().name().equals(transport))) {
                throw preset.error("no cache has transport = " + transport);
            }
        }
        Optional<ValidationSettings> validation = AnchorReader.read(rpki, stateDir);
        FeedSettings feed = new FeedSettings(
                caches,
                files(rpki.get("files")),
                files(rpki.get("slurm")),
                rpki.get("ignore-expires").flag(),
                stateDir.map(dir -> dir.resolve("rpki")),
                validation.isPresent(),
                rpki.get("stale-after").longTime(1, 36_500L * 86_400),
                bgpsec.get("without-rpki").choice(WithoutRpki.class) == WithoutRpki.UNVERIFIED);
        return new Settings.Rpki(
                feed,
                validation,
                rpki.get("startup-wait").time(0, 3600),
                rpki.get("serve.listen").optional(text -> Endpoint.parse(text, RTR_PORT)),
                serving(rpki.get("serve")));
    }

    /** The ranges are those of RFC 8210 section 6. */
    private static RtrCache.Settings serving(Node serve) {
        Timers timers = new Timers(
                Duration.ofSeconds(serve.get("refresh").seconds(1, 86_400)),
                Duration.ofSeconds(serve.get("retry").seconds(1, 7_200)),
                Duration.ofSeconds(serve.get("expire").seconds(600, 172_800)));
        if (timers.expire().compareTo(timers.refresh()) <= 0 || timers.expire().compareTo(timers.retry()) <= 0) {
            throw serve.error("expire must be longer than both refresh and retry");
        }
        return new RtrCache.Settings(
                serve.get("allow")
                        .list(text -> text.contains("/") ? Prefix.parse(text) : Prefix.host(IpAddress.parse(text))),
                timers,
                serve.get("notify-interval").time(0, 3600));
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
        String host = node.get("host").as(RpkiReader::host);
        Transport transport = node.get("transport").choice(Transport.class);
        refuseKeysOfOtherTransports(node, transport);
        return new CacheSettings(
                host,
                node.get("port").isSet() ? node.get("port").number(1, 65535) : transport.port,
                node.get("preference").number(0, Integer.MAX_VALUE),
                options,
                switch (transport) {
                    case TCP -> new Tcp(NeighborReader.password(node.get("password")));
                    case TLS -> tls(node.get("tls"), host);
                    case SSH -> ssh(node.get("ssh"));
                });
    }

    /** Someone who forgot {@code transport} would otherwise get plain TCP without a word. */
    private static void refuseKeysOfOtherTransports(Node cache, Transport chosen) {
        for (Transport other : Transport.values()) {
            Node keys = cache.get(other == Transport.TCP ? "password" : Text.label(other));
            if (other != chosen && keys.isOwn()) {
                throw keys.error("needs transport = " + Text.label(other));
            }
        }
    }

    private static Tls tls(Node tls, String host) {
        Node certificate = tls.get("certificate");
        Node key = tls.get("key");
        if (key.isSet() && !certificate.isSet()) {
            throw key.error("needs tls.certificate");
        }
        List<X509Certificate> chain = certificate.isSet() ? certificate.file(TlsFiles::certificates) : List.of();
        return new Tls(
                tls.get("name").optional(RpkiReader::host).orElse(host),
                tls.get("ca").isSet() ? tls.get("ca").file(TlsFiles::certificates) : List.of(),
                chain,
                chain.isEmpty()
                        ? null
                        : (key.isSet() ? key : certificate).file(file -> TlsFiles.key(file, chain.get(0))));
    }

    private static Ssh ssh(Node ssh) {
        return new Ssh(
                ssh.get("user").text(),
                ssh.get("key").isSet() ? ssh.get("key").file(Ssh::readKey) : "",
                ssh.get("password").isSet() ? ssh.get("password").text() : "",
                ssh.get("host-key").as(HostKeyPin::parse));
    }

    static String host(String typed) {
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
