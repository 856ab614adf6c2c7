package org.pathseal.daemon.config;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigObject;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pathseal.bgp.SpeakerSettings;
import org.pathseal.bgp.pipeline.Routing;
import org.pathseal.bgp.policy.NeighborPolicy;
import org.pathseal.bgp.session.SessionSettings;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Router;
import org.pathseal.bgpsec.KeyFiles;
import org.pathseal.bgpsec.SigningKey;
import org.pathseal.bgpsec.ecdsa.Verification;
import org.pathseal.input.BadInputException;

/** Reads the top level of a configuration. */
final class SettingsReader {
    private static final int BGP_PORT = 179;
    private static final int HTTP_PORT = 9179;
    private static final int MAX_NEIGHBORS = 10_000;

    private final ConfigObject schema;
    private final Node root;
    private final HostNetwork host;
    /** A set, because a value that many neighbours inherit is read for each of them. */
    private final Set<String> warnings = new LinkedHashSet<>();

    SettingsReader(Path file, HostNetwork host) {
        this.host = host;
        Config reference = ConfigFile.reference();
        schema = reference.root();
        ConfigFile.Content content = ConfigFile.read(file, reference);
        root = Node.root(content.values(), file).checkKeys(schema).over(Node.root(schema, file));
        if (!root.get("allow-redefinition").flag()) {
            Redefinitions.check(content.assignments(), warnings::add);
        }
    }

    Settings read() {
        Router router = router(root.get("router"));
        Tags tags = Tags.read(root.get("code-points"), router);
        Optional<SigningKey> key =
                Optional.of(root.get("bgpsec.key")).filter(Node::isSet).map(node -> node.file(KeyFiles::read));
        Optional<Path> stateDir =
                Optional.of(root.get("state-dir")).filter(Node::isSet).map(Node::path);
        Map<String, Node> entries = neighborEntries();
        List<Endpoint> listen = listen(!entries.isEmpty());
        NeighborReader.Context context = new NeighborReader.Context(
                router,
                confederationMembers(router),
                listen,
                tags,
                new PolicyReader(root.get("prefix-lists"), root.get("policies"), entries.keySet()),
                new AdmissionReader(
                        host,
                        () -> entries.values().stream()
                                .map(entry -> entry.get("address").as(NeighborReader::addresses))
                                .toList(),
                        warnings::add),
                ActionReader.read(root.get("router"), router, entries.values()),
                key.orElse(null),
                stateDir.isPresent(),
                DraftReader.extensions(root.get("code-points")),
                warnings::add);
        List<NeighborReader> neighbors = entries.entrySet().stream()
                .map(entry -> new NeighborReader(entry.getKey(), entry.getValue(), context))
                .toList();
        List<SessionSettings> sessions =
                neighbors.stream().map(NeighborReader::session).toList();
        checkNestedPasswords(sessions, entries);
        return new Settings(
                new SpeakerSettings(
                        listen,
                        sessions,
                        new Routing(
                                router,
                                policies(neighbors, sessions, new Neighborhood(host, listen, sessions)),
                                originated())),
                !root.get("listen").isSet(),
                root.get("control.socket").isSet() ? root.get("control.socket").path() : SocketPaths.forDaemon(),
                root.get("http.listen").optional(text -> Endpoint.parse(text, HTTP_PORT)),
                stateDir,
                new Settings.Log(
                        root.get("log.level").choice(Settings.Level.class),
                        root.get("log.format").choice(Settings.Format.class),
                        root.get("log.rate-limit").number(0, 1_000_000)),
                TelemetryReader.mrt(root.get("mrt")),
                TelemetryReader.bmp(root.get("bmp"), schema.toConfig().getObject("bmp.station-defaults"), router),
                root.get("graceful-restart.deferral-time").time(1, 3600),
                RpkiReader.read(
                        root.get("rpki"),
                        root.get("bgpsec"),
                        schema.toConfig().getObject("rpki.cache-defaults"),
                        stateDir),
                DraftReader.read(root, router, sessions, entries),
                key,
                new Verification.Settings(
                        root.get("bgpsec.verifier").choice(Verification.Method.class),
                        (long) root.get("bgpsec.table-memory-mib").number(0, 1 << 16) << 20),
                tags,
                entries.entrySet().stream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey,
                                entry -> entry.getValue().get("description").text())),
                entries.entrySet().stream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey,
                                entry -> AdmissionReader.source(entry.getValue().get("irr")))),
                List.copyOf(warnings),
                root.get("remember-disabled").flag());
    }

    /** The kernel applies a range's key to every address in it, so one without a key could never connect. */
    private static void checkNestedPasswords(List<SessionSettings> sessions, Map<String, Node> entries) {
        for (SessionSettings range : sessions.stream()
                .filter(entry ->
                        entry.isRange() && !entry.transport().password().isEmpty())
                .toList()) {
            for (SessionSettings inner : sessions) {
                if (inner.transport().password().isEmpty() && range.addresses().covers(inner.addresses())) {
                    throw requireNonNull(entries.get(inner.name()))
                            .error("needs a password, because it lies in the range " + range.name()
                                    + ", which has one");
                }
            }
        }
    }

    private static Router router(Node node) {
        int asn = node.get("asn").as(Asn::parseNonZero);
        int id = node.get("id").as(SettingsReader::identifier);
        return new Router(
                asn,
                id,
                node.get("cluster-id").optional(SettingsReader::identifier).orElse(id),
                node.get("confederation.id").optional(Asn::parseNonZero).orElse(0));
    }

    private static int identifier(String text) {
        IpAddress id = IpAddress.parse(text);
        if (id.family() != Family.IPV4 || id.isUnspecified()) {
            throw new BadInputException("an identifier is written as an IPv4 address other than 0.0.0.0");
        }
        return id.v4Bits();
    }

    private Set<Integer> confederationMembers(Router router) {
        Node node = root.get("router.confederation.members");
        Set<Integer> members = Set.copyOf(node.list(Asn::parseNonZero));
        if (!members.isEmpty() && router.confederationId() == 0) {
            throw node.error("needs router.confederation.id");
        }
        return members;
    }

    private List<Endpoint> listen(boolean hasNeighbors) {
        Node node = root.get("listen");
        if (!node.isSet()) {
            return hasNeighbors ? List.of(Endpoint.parse("::", BGP_PORT)) : List.of();
        }
        return node.list(text -> Endpoint.parse(text, BGP_PORT)).stream()
                .distinct()
                .toList();
    }

    private Map<String, Node> neighborEntries() {
        Map<String, Node> entries = new TreeMap<>();
        root.get("neighbors").entries().forEach((name, entry) -> {
            if (!name.matches("[A-Za-z0-9_][A-Za-z0-9_.-]{0,63}") || name.equals(Peer.LOCAL_NAME)) {
                throw entry.error("a name has up to 64 letters, digits, '_', '-' and '.', and is not \"local\"");
            }
            if (entries.size() == MAX_NEIGHBORS) {
                throw entry.error("more than the limit of " + MAX_NEIGHBORS + " neighbors");
            }
            if (entry.isOwn()) {
                entries.put(
                        name,
                        entry.checkKeys(schema.toConfig().getObject("defaults")).over(root.get("defaults")));
            }
        });
        return entries;
    }

    private static Map<Prefix, NeighborPolicy> policies(
            List<NeighborReader> neighbors, List<SessionSettings> sessions, Neighborhood neighborhood) {
        List<Integer> interiorAttributes = StrippedAttributes.riskyExcept(neighbors.stream()
                .filter(neighbor -> !neighbor.isExternal())
                .flatMap(neighbor -> neighbor.passedAttributes().stream())
                .toList());
        Map<Prefix, NeighborPolicy> policies = new HashMap<>();
        for (int i = 0; i < neighbors.size(); i++) {
            NeighborReader neighbor = neighbors.get(i);
            NeighborPolicy other = policies.put(
                    sessions.get(i).addresses(), neighbor.policy(sessions.get(i), neighborhood, interiorAttributes));
            if (other != null) {
                throw neighbor.error("address", "the neighbor " + other.name() + " has the same address");
            }
        }
        return policies;
    }

    private Map<Prefix, Attributes> originated() {
        Map<Prefix, Attributes> routes = new LinkedHashMap<>();
        for (Node item : root.get("originate").items()) {
            Prefix prefix = (item.isObject() ? item.get("prefix") : item).as(Prefix::parse);
            Attributes attributes = Attributes.OWN;
            if (item.isObject()) {
                item.allowOnly(Stream.concat(Stream.of("prefix"), OwnRoutes.FIELDS.stream())
                        .toList());
                for (String field : OwnRoutes.FIELDS) {
                    for (Node value : field.equals("communities")
                            ? item.get(field).items()
                            : Stream.of(item.get(field)).filter(Node::isSet).toList()) {
                        Attributes before = attributes;
                        attributes = value.as(text -> OwnRoutes.set(prefix, before, field, text));
                    }
                }
            }
            Attributes earlier = routes.put(prefix, attributes);
            if (earlier != null && !earlier.equals(attributes)) {
                throw item.error(prefix + " is listed twice, with different attributes");
            }
        }
        return routes;
    }
}
