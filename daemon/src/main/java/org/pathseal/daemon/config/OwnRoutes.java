package org.pathseal.daemon.config;

import java.util.List;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.NextHop;
import org.pathseal.bgp.values.Origin;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** The attributes that {@code originate} and {@code announce} can give a route. */
public final class OwnRoutes {
    public static final List<String> FIELDS =
            List.of("next-hop", "as-path", "origin", "med", "local-pref", "communities");
    private static final long MAX_32 = 0xffffffffL;

    private OwnRoutes() {}

    /** Sets one of the {@link #FIELDS}; a community is added to the others. */
    public static Attributes set(Prefix prefix, Attributes route, String field, String text) {
        try {
            return switch (field) {
                case "next-hop" -> route.withNextHop(nextHop(prefix.family(), text));
                case "as-path" -> route.withPath(AsPath.parse(text));
                case "origin" ->
                    route.with(Attribute.ORIGIN, new byte[] {
                        (byte) Text.choice(text, Origin.class).ordinal()
                    });
                case "med" -> route.with(Attribute.MULTI_EXIT_DISC, (int) Text.number(text, 0, MAX_32));
                case "local-pref" -> route.with(Attribute.LOCAL_PREF, (int) Text.number(text, 0, MAX_32));
                default -> Community.parse(text).addTo(route);
            };
        } catch (Attribute.TooLongException e) {
            throw new BadInputException("the " + field + " would not fit in any message");
        }
    }

    static NextHop nextHop(Family family, String text) {
        if (text.strip().equalsIgnoreCase("self")) {
            return NextHop.SELF;
        }
        IpAddress address = IpAddress.parse(text);
        if (!address.isHost() || (family == Family.IPV6 && address.family() != family)) {
            throw new BadInputException(address + " cannot be the next hop of an " + family + " route");
        }
        return NextHop.of(address);
    }
}
