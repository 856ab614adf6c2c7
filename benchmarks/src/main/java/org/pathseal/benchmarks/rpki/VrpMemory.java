package org.pathseal.benchmarks.rpki;

import java.lang.management.ManagementFactory;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.pathseal.aspa.AspaTable;
import org.pathseal.benchmarks.Figures;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.bgpsec.ecdsa.LibraryVerifier;
import org.pathseal.rov.Vrp;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.CacheSettings;
import org.pathseal.rtr.FeedSettings;
import org.pathseal.rtr.RpkiFeed;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.protocol.RtrCache;
import org.pathseal.rtr.protocol.RtrClient;
import org.pathseal.rtr.transport.Tcp;

/** Prints the heap that a feed keeps for each VRP, once it has them from a cache over RTR. */
public final class VrpMemory {
    private static final int VRPS = 800_000;

    private VrpMemory() {}

    public static void main(String[] args) {
        try (RtrCache cache = new RtrCache(Endpoint.parse("127.0.0.1", 0), RtrCache.Settings.DEFAULT)) {
            for (int percentV6 : new int[] {0, 25, 100}) {
                cache.publish(new RpkiData(vrps(percentV6), AspaTable.EMPTY, KeyTable.EMPTY));
                double octets = measure(cache.address());
                Figures.record("vrps." + percentV6, octets);
                System.out.printf(Locale.ROOT, "%3d%% IPv6: %.1f bytes a VRP%n", percentV6, octets);
            }
        }
    }

    private static double measure(Endpoint cache) {
        CompletableFuture<Integer> loaded = new CompletableFuture<>();
        RpkiFeed.Listener listener =
                (data, changes, complete) -> loaded.complete(data.vrps().size());
        CacheSettings source =
                new CacheSettings(cache.address().toString(), cache.port(), 1, RtrClient.Options.DEFAULT, new Tcp(""));
        long before = liveHeap();
        try (RpkiFeed feed =
                new RpkiFeed(Clock.systemUTC(), new LibraryVerifier(), listener, loaded::completeExceptionally)) {
            feed.apply(feed.prepare(
                    new FeedSettings(List.of(source), List.of(), List.of(), false, Optional.empty(), false)));
            int count = loaded.join();
            return (double) (liveHeap() - before) / count;
        }
    }

    private static VrpTable vrps(int percentV6) {
        VrpTable.Builder table = new VrpTable.Builder();
        for (int i = 0; i < VRPS; i++) {
            Prefix prefix = i % 100 < percentV6
                    ? new Prefix(Family.IPV6, (0x2001L << 48) + ((long) i << 16), 0, 48)
                    : Prefix.of(IpAddress.v4((11 << 24) + (i << 8)), 24);
            table.add(new Vrp(prefix, prefix.length(), 1 + i % 70_000));
        }
        return table.build();
    }

    /** The serial collector leaves some dead space in place, and compacts fully only every fourth time. */
    private static long liveHeap() {
        long least = Long.MAX_VALUE;
        for (int collection = 0; collection < 4; collection++) {
            ManagementFactory.getMemoryMXBean().gc();
            least = Math.min(
                    least,
                    ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
        }
        return least;
    }
}
