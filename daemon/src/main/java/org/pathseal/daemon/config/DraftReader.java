package org.pathseal.daemon.config;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pathseal.bgp.session.Extension;
import org.pathseal.bgp.session.SessionSettings;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.values.Router;
import org.pathseal.bgp.wire.Capability;
import org.pathseal.drafts.DraftSettings;
import org.pathseal.drafts.diagnostics.Diagnostics;
import org.pathseal.drafts.dns.DnsValidator;
import org.pathseal.drafts.signal.OvSignalling;
import org.pathseal.drafts.sobgp.Certificate;
import org.pathseal.drafts.sobgp.EntityCertificate;
import org.pathseal.drafts.sobgp.Sobgp;
import org.pathseal.drafts.sobgp.SobgpSettings;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** Reads the settings and code points of the experimental protocols. */
final class DraftReader {
    private static final int DNS_PORT = 53;

    private DraftReader() {}

    /** Each extension has the name of the neighbour key that turns it on. */
    static List<Extension> extensions(Node codePoints) {
        Set<Integer> capabilities = new HashSet<>(Set.of(
                Capability.GRACEFUL_RESTART,
                Capability.FOUR_OCTET_AS,
                Capability.ADD_PATH,
                Capability.ENHANCED_REFRESH,
                Capability.LONG_LIVED_RESTART));
        Set<Integer> messages = new HashSet<>();
        return Stream.of(OvSignalling.NAME, Diagnostics.NAME, Sobgp.NAME)
                .map(name -> new Extension(
                        name,
                        unique(codePoints.get(name + ".capability"), 10, capabilities),
                        name.equals(Diagnostics.NAME) ? 2 : 0,
                        name.equals(OvSignalling.NAME)
                                ? Extension.NO_MESSAGE
                                : unique(codePoints.get(name + ".message"), 6, messages)))
                .toList();
    }

    private static int unique(Node node, int least, Set<Integer> taken) {
        int code = node.number(least, 255);
        if (!taken.add(code)) {
            throw node.error("the code " + code + " is in use for something else");
        }
        return code;
    }

    static DraftSettings read(Node root, Router router, List<SessionSettings> sessions, Map<String, Node> entries) {
        Predicate<String> used = name ->
                entries.values().stream().anyMatch(entry -> entry.get(name).flag());
        Node dns = root.get("dns");
        DnsValidator.Settings lookups = new DnsValidator.Settings(
                dns.get("resolvers").list(text -> Endpoint.parse(text, DNS_PORT)),
                dns.get("timeout").time(1, 60),
                dns.get("retry").time(2, 86_400),
                dns.get("concurrency").number(1, 1000),
                dns.get("max-prefixes").number(1, 20_000_000));
        Diagnostics.Settings diagnostics = new Diagnostics.Settings(
                root.get("code-points.diagnostics.security-state").number(23, 65_534),
                root.get("diagnostics.interval").time(1, 3600));
        SobgpSettings sobgp = sobgp(root, router, sessions, entries);
        return new DraftSettings(
                router,
                Optional.of(lookups).filter(settings -> !settings.resolvers().isEmpty()),
                used.test(OvSignalling.NAME),
                Optional.of(diagnostics).filter(settings -> used.test(Diagnostics.NAME)),
                Optional.of(sobgp)
                        .filter(settings ->
                                used.test(Sobgp.NAME) || !settings.anchors().isEmpty()));
    }

    private static SobgpSettings sobgp(
            Node root, Router router, List<SessionSettings> sessions, Map<String, Node> entries) {
        Node node = root.get("sobgp");
        return new SobgpSettings(
                node.get("anchors").items().stream()
                        .map(item -> item.file(EntityCertificate::readEntity))
                        .toList(),
                node.get("certificates").items().stream()
                        .map(item -> item.file(Certificate::read))
                        .toList(),
                node.get("security-first").flag(),
                Set.copyOf(node.get("trusted").list(name -> trusted(name, sessions))),
                entries.entrySet().stream()
                        .filter(entry ->
                                entry.getValue().get("reflector-client").flag())
                        .map(Map.Entry::getKey)
                        .collect(Collectors.toSet()),
                Set.copyOf(node.get("refuse.asns").list(Asn::parse)),
                node.get("refuse.prefixes").list(Prefix::parse),
                node.get("max-certificates").number(1, 1_000_000),
                root.get("code-points.sobgp.certificates").number(4, 65_533),
                router.id());
    }

    private static String trusted(String name, List<SessionSettings> sessions) {
        SessionSettings entry = sessions.stream()
                .filter(session -> session.name().equals(name))
                .findFirst()
                .orElseThrow(() -> Text.unknown(
                        "neighbor",
                        name,
                        sessions.stream().map(SessionSettings::name).toList()));
        if (entry.offer().relation() != Relation.INTERNAL
                || entry.transport().password().isEmpty()) {
            throw new BadInputException(name + " can be trusted only if it is in our AS and has a password");
        }
        return name;
    }
}
