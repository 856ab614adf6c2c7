package org.pathseal.bgp.pipeline;

import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;

/**
 * Which paths to list.
 *
 * @param within only prefixes inside this one
 * @param from only paths from this neighbour
 * @param to only what this neighbour is sent
 * @param withheld with {@code to}: instead what policy or action communities keep from it
 * @param filter runs on the RIB thread, so it must be quick
 */
public record RouteQuery(
        @Nullable Prefix within,
        boolean exact,
        @Nullable IpAddress from,
        @Nullable IpAddress to,
        boolean withheld,
        Predicate<PathView> filter) {
    public static final RouteQuery ALL = new RouteQuery(null, false, null, null, false, path -> true);

    public static RouteQuery from(IpAddress neighbor, Predicate<PathView> filter) {
        return new RouteQuery(null, false, neighbor, null, false, filter);
    }
}
