package org.pathseal.daemon.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.ActionCommunities;
import org.pathseal.bgp.policy.NeighborPolicy;
import org.pathseal.bgp.policy.PathSigner;
import org.pathseal.bgp.session.Extension;
import org.pathseal.bgp.session.Offer;
import org.pathseal.bgp.session.Offer.Feature;
import org.pathseal.bgp.session.SessionSettings;
import org.pathseal.bgp.session.Transport;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.values.Router;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** Reads who a neighbour is, and how its session runs. */
final class NeighborReader {
    private static final long DAY = 86_400;
    /** RFC 9687 section 6. */
    private static final Duration SEND_HOLD_TIME = Duration.ofMinutes(8);

    /** What the rest of the file says. */
    record Context(
            Router router,
            Set<Integer> confederationMembers,
            List<Endpoint> listen,
            Tags tags,
            PolicyReader policies,
            AdmissionReader admissions,
            ActionCommunities actions,
            @Nullable PathSigner signer,
            boolean hasStateDir,
            List<Extension> extensions,
            Consumer<String> warn) {}

    private enum AddPath {
        OFF,
        SEND,
        RECEIVE,
        BOTH
    }

    private enum Roles {
        ON,
        STRICT,
        OFF
    }

    private final String name;
    private final Node node;
    private final Context context;
    private final Prefix addresses;
    private final int asn;
    private final Relation relation;
    private final Roles roles;

    NeighborReader(String name, Node node, Context context) {
        this.name = name;
        this.node = node;
        this.context = context;
        this.addresses = node.get("address").as(NeighborReader::addresses);
        this.asn = node.get("asn")
                .as(text -> isRange() && text.equalsIgnoreCase("any")
                        ? SessionSettings.ANY_EXTERNAL_AS
                        : Asn.parseNonZero(text));
        this.relation = relation();
        this.roles = node.get("roles").choice(Roles.class);
    }

    /** The attributes that it may bring in although they are removed by default. */
    List<Integer> passedAttributes() {
        return StrippedAttributes.passed(node.get("import"), context.warn());
    }

    boolean isExternal() {
        return relation.isExternal();
    }

    private boolean isRange() {
        return addresses.length() < addresses.family().bits();
    }

    BadInputException error(String key, String cause) {
        return node.get(key).error(cause);
    }

    static Prefix addresses(String text) {
        if (text.contains("%")) {
            throw new BadInputException("sessions to link-local addresses are not supported");
        }
        Prefix prefix = text.contains("/") ? Prefix.parse(text) : Prefix.host(IpAddress.parse(text));
        IpAddress address = prefix.address();
        if (address.isLinkLocal() || (prefix.length() == prefix.family().bits() && !address.isHost())) {
            throw new BadInputException(address
                    + (address.isLinkLocal() ? " is link-local, which is not supported" : " is not a host address"));
        }
        if (address.isMapped()) {
            throw new BadInputException("write an IPv4 neighbor's address in its IPv4 form");
        }
        return prefix;
    }

    private Relation relation() {
        Node given = node.get("relation");
        List<Relation> external =
                Stream.of(Relation.values()).filter(Relation::isExternal).toList();
        Optional<Relation> named = given.optional(text -> Text.choice(text, external, Text::label));
        if (asn == context.router().asn() || context.confederationMembers().contains(asn)) {
            if (given.isOwn()) {
                context.warn()
                        .accept(given.describe("is ignored, because the neighbor is in our own AS or confederation"));
            }
            return asn == context.router().asn() ? Relation.INTERNAL : Relation.CONFEDERATION;
        }
        return named.orElseThrow(() -> given.error("is required for eBGP (RFC 8212): one of "
                + external.stream().map(Text::label).collect(Collectors.joining(", "))));
    }

    SessionSettings session() {
        int holdSeconds = node.get("hold-time").seconds(0, 65535);
        if (holdSeconds == 1 || holdSeconds == 2) {
            throw error("hold-time", "must be 0 or at least 3s (RFC 4271)");
        }
        Router router = context.router();
        Offer offer = new Offer(
                router.asnTowards(relation),
                router.publicAsn(),
                router.id(),
                holdSeconds,
                relation,
                families(),
                features(),
                restart(),
                context.extensions().stream()
                        .filter(extension -> node.get(extension.name()).flag())
                        .toList());
        SessionSettings.Conduct conduct = new SessionSettings.Conduct(
                node.get("enabled").flag(),
                node.get("passive").flag() || isRange(),
                node.get("connect-retry").time(1, DAY),
                sendHoldTime(holdSeconds),
                node.get("graceful-restart.stale-time").time(1, DAY),
                node.get("prefix-limit.restart-time").time(0, 7 * DAY),
                node.get("max-sessions").number(1, 10_000));
        if (conduct.passive() && context.listen().isEmpty()) {
            throw error("passive", "the neighbor could never connect, because listen is empty");
        }
        boolean requireBgpsec = node.get("bgpsec.require").flag();
        if (requireBgpsec && !offer.has(Feature.BGPSEC_RECEIVE)) {
            throw error("bgpsec.require", "needs bgpsec.receive and capabilities.four-octet-as");
        }
        return new SessionSettings(
                name, addresses, asn, offer, transport(), roles == Roles.STRICT, requireBgpsec, conduct);
    }

    private Set<Family> families() {
        Node families = node.get("families");
        Set<Family> named = Set.copyOf(families.list(text -> Text.choice(text, Family.class)));
        if (families.isSet() && named.isEmpty()) {
            throw families.error("needs ipv4, ipv6 or both");
        }
        return families.isSet() ? named : Set.of(addresses.family());
    }

    private Set<Feature> features() {
        AddPath addPath = node.get("add-path").choice(AddPath.class);
        boolean fourOctetAs = node.get("capabilities.four-octet-as").flag();
        if (!fourOctetAs && !Asn.fitsTwoOctets(context.router().asnTowards(relation))) {
            throw error("capabilities.four-octet-as", "cannot be off, because our AS needs four octets");
        }
        boolean passesSignaturesOn =
                relation == Relation.INTERNAL && context.router().confederationId() == 0;
        Map<Feature, Boolean> offered = Map.of(
                Feature.FOUR_OCTET_AS,
                fourOctetAs,
                Feature.EXTENDED_MESSAGES,
                node.get("capabilities.extended-messages").flag(),
                Feature.EXTENDED_NEXT_HOP,
                node.get("capabilities.extended-next-hop").flag(addresses.family() == Family.IPV6)
                        && families().contains(Family.IPV4),
                Feature.EXTENDED_PARAMETERS,
                node.get("capabilities.extended-parameters").flag(),
                Feature.ROLE,
                hasRole(),
                Feature.ADD_PATH_SEND,
                addPath == AddPath.SEND || addPath == AddPath.BOTH,
                Feature.ADD_PATH_RECEIVE,
                addPath == AddPath.RECEIVE || addPath == AddPath.BOTH,
                Feature.BGPSEC_SEND,
                node.get("bgpsec.send").flag() && fourOctetAs && (context.signer() != null || passesSignaturesOn),
                Feature.BGPSEC_RECEIVE,
                node.get("bgpsec.receive").flag() && fourOctetAs);
        return offered.entrySet().stream()
                .filter(Map.Entry::getValue)
                .map(Map.Entry::getKey)
                .collect(Collectors.toUnmodifiableSet());
    }

    boolean hasRole() {
        return roles != Roles.OFF && relation.isExternal() && relation != Relation.SIBLING;
    }

    private Offer.Restart restart() {
        Offer.Mode mode = node.get("graceful-restart.mode").choice(Offer.Mode.class);
        if (mode == Offer.Mode.FULL && !context.hasStateDir()) {
            throw error("graceful-restart.mode", "full needs state-dir, to tell a restart from a first start");
        }
        Offer.Restart restart = new Offer.Restart(
                mode,
                node.get("graceful-restart.time").seconds(0, 4095),
                node.get("graceful-restart.long-lived-time").seconds(0, 0xffffff));
        return mode == Offer.Mode.OFF ? Offer.Restart.OFF : restart;
    }

    private Duration sendHoldTime(int holdSeconds) {
        if (!node.get("send-hold-time").isSet()) {
            return Collections.max(List.of(SEND_HOLD_TIME, Duration.ofSeconds(2L * holdSeconds)));
        }
        int seconds = node.get("send-hold-time").seconds(0, 7 * DAY);
        if (seconds != 0 && seconds <= holdSeconds) {
            throw error("send-hold-time", "must be 0 or longer than hold-time (RFC 9687)");
        }
        return Duration.ofSeconds(seconds);
    }

    private Transport transport() {
        boolean ttlSecurity = node.get("ttl-security").flag();
        if (ttlSecurity) {
            requireNativeTransport(node.get("ttl-security"));
        }
        int hops = node.get("multihop").isSet()
                ? node.get("multihop").number(1, 255)
                : ttlSecurity || relation.isExternal() ? 1 : 255;
        List<IpAddress> listening = context.listen().stream()
                .map(Endpoint::address)
                .filter(address -> address.family() == addresses.family())
                .distinct()
                .toList();
        IpAddress local = node.get("local-address")
                .optional(text -> host(text, addresses.family()))
                .orElse(listening.size() == 1 && listening.get(0).isHost() ? listening.get(0) : null);
        int port = node.get("port").number(1, 65535);
        return new Transport(port, local, hops, ttlSecurity, password(node.get("password")));
    }

    static String password(Node node) {
        String password = node.isSet() ? node.text() : "";
        if (password.getBytes(UTF_8).length > Transport.MAX_PASSWORD_OCTETS) {
            throw node.error("is longer than " + Transport.MAX_PASSWORD_OCTETS + " octets");
        }
        if (node.isSet() && password.isEmpty()) {
            throw node.error("is empty; for no password, leave it out or set it to null");
        }
        if (node.isSet()) {
            requireNativeTransport(node);
        }
        return password;
    }

    private static void requireNativeTransport(Node protection) {
        String obstacle = Transport.whyUnprotected();
        if (obstacle != null) {
            throw protection.error("cannot be enforced here: " + obstacle);
        }
    }

    static IpAddress host(String text, Family family) {
        IpAddress address = IpAddress.parse(text);
        if (address.family() != family || !address.isHost()) {
            throw new BadInputException(address + " is not an " + family + " host address");
        }
        return address;
    }

    NeighborPolicy policy(SessionSettings session, Neighborhood neighborhood, List<Integer> interiorAttributes) {
        return new NeighborPolicyReader(this, node, session, neighborhood, context).policy(interiorAttributes);
    }
}
