package org.pathseal.bgp.session;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.input.Text;

/**
 * What both sides of a session agreed on. Everything after the OPEN follows this, not the configuration.
 *
 * @param understandsLongLived the neighbour offered long-lived graceful restart, whether or not we did, so it may be sent
 *     routes that are marked LLGR_STALE (RFC 9494 section 4.3)
 */
public record Negotiated(
        int holdSeconds,
        Dialect inbound,
        Dialect outbound,
        boolean routeRefresh,
        boolean enhancedRefresh,
        boolean role,
        PeerRestart restart,
        List<Extension> extensions,
        boolean understandsLongLived) {
    /** For a neighbour that offered long-lived graceful restart just if it was agreed. */
    public Negotiated(
            int holdSeconds,
            Dialect inbound,
            Dialect outbound,
            boolean routeRefresh,
            boolean enhancedRefresh,
            boolean role,
            PeerRestart restart,
            List<Extension> extensions) {
        this(
                holdSeconds,
                inbound,
                outbound,
                routeRefresh,
                enhancedRefresh,
                role,
                restart,
                extensions,
                restart.longLivedSupported());
    }

    /** True if the neighbour can restart gracefully itself. One that names no family only helps others (RFC 4724 section 3). */
    boolean canRestart() {
        return families().stream()
                .anyMatch(family -> restart.graceful().containsKey(family)
                        || restart.longLived().containsKey(family));
    }

    public boolean has(String extension) {
        return extensions.stream().anyMatch(agreed -> agreed.name().equals(extension));
    }

    /** The extension that a type of message belongs to. */
    public Optional<Extension> ownerOf(int messageType) {
        return extensions.stream()
                .filter(agreed -> agreed.messageType() == messageType)
                .findFirst();
    }

    public Set<Family> families() {
        return inbound.families();
    }

    /** The agreed capabilities by name, for people. */
    public List<String> capabilities() {
        List<String> names = new ArrayList<>();
        families().stream().sorted().map(Text::label).forEach(names::add);
        BiConsumer<Boolean, String> add = (agreed, name) -> names.addAll(agreed ? List.of(name) : List.of());
        add.accept(inbound.fourOctetAs(), "four-octet-as");
        add.accept(routeRefresh, "route-refresh");
        add.accept(enhancedRefresh, "enhanced-refresh");
        add.accept(outbound.maxLength() > Messages.MAX_LENGTH, "extended-messages");
        add.accept(outbound.extendedNextHop(), "extended-next-hop");
        add.accept(!outbound.addPath().isEmpty(), "add-path-send");
        add.accept(!inbound.addPath().isEmpty(), "add-path-receive");
        add.accept(!outbound.bgpsec().isEmpty(), "bgpsec-send");
        add.accept(!inbound.bgpsec().isEmpty(), "bgpsec-receive");
        add.accept(role, "role");
        add.accept(restart.supported(), "graceful-restart");
        add.accept(restart.longLivedSupported(), "long-lived-restart");
        extensions.forEach(extension -> names.add(extension.name()));
        return names;
    }
}
