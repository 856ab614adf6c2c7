package org.pathseal.daemon;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.pathseal.bgp.Speaker;
import org.pathseal.bgp.session.NeighborStatus;
import org.pathseal.bgp.session.Offer;
import org.pathseal.bgp.session.SessionSettings;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.daemon.config.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What the next process must know about the neighbours: whose routes to wait for after a graceful restart, and whom the
 * operator has disabled. It is kept in {@code state-dir} while we run, since a crash leaves no time to write it.
 */
final class NeighborMemory {
    private static final Logger LOG = LoggerFactory.getLogger(NeighborMemory.class);

    private final AddressFile restart = new AddressFile("restart", 1, "a restart may not be graceful");
    private final AddressFile disabled = new AddressFile("disabled", 1, "a restart may enable disabled neighbors");
    private final Speaker speaker;

    NeighborMemory(Speaker speaker) {
        this.speaker = speaker;
    }

    /** Tells a speaker that is not configured yet what the last process left. */
    void restore(Settings settings) {
        Path stateDir = settings.stateDir().orElse(null);
        if (stateDir == null) {
            return;
        }
        List<SessionSettings> entries = settings.speaker().sessions();
        Set<IpAddress> keptDown = settings.remembersDisabled() ? disabled.read(stateDir) : Set.of();
        speaker.sessions().startDisabled(keptDown);
        keptDown.stream()
                .filter(address -> isIn(address, entries))
                .forEach(
                        address -> LOG.warn("the neighbor at {} stays disabled until `neighbor NAME enable`", address));

        List<SessionSettings> enabled =
                entries.stream().filter(entry -> entry.conduct().enabled()).toList();
        Set<IpAddress> awaited = restart.read(stateDir).stream()
                .filter(address -> isIn(address, enabled) && !keptDown.contains(address))
                .collect(Collectors.toSet());
        List<SessionSettings> graceful =
                enabled.stream().filter(NeighborMemory::restartsGracefully).toList();
        if (awaited.stream().anyMatch(address -> isIn(address, graceful))) {
            speaker.resumeAfterRestart(awaited, settings.deferralTime());
        }
    }

    void save(Settings settings) {
        saveDisabled(settings);
        if (!speaker.isRestarting()) {
            settings.stateDir().ifPresent(dir -> restart.write(dir, this::awaitedAfterRestart));
        }
    }

    /** Returns false if the next process will not know who is disabled. */
    boolean saveDisabled(Settings settings) {
        Supplier<Set<IpAddress>> list = settings.remembersDisabled() ? speaker.sessions()::disabled : Set::of;
        return settings.stateDir().filter(dir -> disabled.write(dir, list)).isPresent() && settings.remembersDisabled();
    }

    /**
     * The neighbours that would keep our routes, and those whose routes we hold. The first would flush the routes of the
     * second if they got End-of-RIB before those are back. If nobody would keep our routes, there is nobody to wait for.
     */
    private Set<IpAddress> awaitedAfterRestart() {
        Set<IpAddress> awaited = speaker.sessions().statuses().stream()
                .filter(neighbor -> restartsGracefully(neighbor.settings())
                        && neighbor.session() != null
                        && neighbor.session().negotiated().restart().supported())
                .map(NeighborStatus::address)
                .collect(Collectors.toCollection(HashSet::new));
        if (!awaited.isEmpty()) {
            awaited.addAll(speaker.sessions().withRoutes());
        }
        return awaited;
    }

    private static boolean isIn(IpAddress address, List<SessionSettings> entries) {
        Prefix host = Prefix.host(address);
        return entries.stream().anyMatch(entry -> entry.addresses().covers(host));
    }

    private static boolean restartsGracefully(SessionSettings entry) {
        return entry.offer().restart().mode() == Offer.Mode.FULL;
    }
}
