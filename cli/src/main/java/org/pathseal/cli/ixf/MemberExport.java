package org.pathseal.cli.ixf;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Json;
import org.pathseal.input.Text;

/** Reads an IX-F member export of schema 0.6 to 1.0. A faulty entry costs a warning, and the others are still read. */
final class MemberExport {
    private static final int MAX_OCTETS = 64 << 20;
    private static final int MAX_NAME = 1024;
    private static final Set<String> VERSIONS = Set.of("0.6", "0.7", "1.0");
    private static final Set<String> OUT_OF_SERVICE =
            Set.of("inactive", "disabled", "decommissioned", "disconnected", "cancelled", "deleted");

    /** One address that wants the route server. The limit is 0 if none is given. */
    record Session(
            int asn,
            String member,
            IpAddress address,
            String asSet,
            int limit,
            boolean inService,
            String exchange,
            String vlan) {}

    private final List<Session> sessions = new ArrayList<>();
    private final Consumer<String> warn;
    private final Path file;
    private final Json root;

    MemberExport(Path file, Consumer<String> warn) {
        this.file = file;
        this.warn = warn;
        String text = InputFiles.readText(file, MAX_OCTETS);
        try {
            this.root = Json.parse(text);
            List<Json> members = root.require("member_list").items();
            String version = root.require("version").toString().replace("\"", "");
            if (!VERSIONS.contains(version)) {
                if (!version.matches("1\\.\\d+")) {
                    throw new BadInputException(
                            "its schema is " + Text.quote(version) + "; 0.6, 0.7 and 1.0 can be read");
                }
                warn.accept(file + ": its schema " + version + " is read as 1.0");
            }
            for (int i = 0; i < members.size(); i++) {
                Json member = members.get(i);
                String place = "member_list[" + i + "]";
                tolerantly(place, () -> member(member, place));
            }
        } catch (BadInputException e) {
            throw e.at(file.toString());
        }
    }

    List<Session> sessions() {
        return sessions;
    }

    /** The short name of an exchange, or empty. */
    String nameOf(String exchange) {
        return root.get("ixp_list").items().stream()
                .filter(ixp -> ixp.get("ixp_id").text().equals(exchange))
                .map(ixp -> ixp.get("shortname").text())
                .findFirst()
                .orElse("");
    }

    /** It is copied for each of the member's sessions, so one of absurd length is cut short. */
    private static String name(Json member) {
        String name = member.get("name").text();
        return name.substring(0, Math.min(name.length(), MAX_NAME)).strip();
    }

    private void member(Json member, String place) {
        if (member.get("member_type").text().equalsIgnoreCase("routeserver")) {
            return;
        }
        int asn = Asn.parseNonZero(member.require("asnum").text());
        for (Json connection : member.get("connection_list").items()) {
            for (Json vlan : connection.get("vlan_list").items()) {
                for (Family family : Family.ALL) {
                    Json port = vlan.get(Text.label(family));
                    tolerantly(place + " (" + Asn.format(asn) + ")", () -> {
                        if (!port.isNull() && wantsRouteServer(port)) {
                            sessions.add(new Session(
                                    asn,
                                    name(member),
                                    address(port, family),
                                    port.get("as_macro").text().strip(),
                                    limit(port),
                                    !OUT_OF_SERVICE.contains(connection
                                            .get("state")
                                            .text()
                                            .strip()
                                            .toLowerCase(Locale.ROOT)),
                                    connection.get("ixp_id").text(),
                                    vlan.get("vlan_id").text()));
                        }
                    });
                }
            }
        }
    }

    /** Only an explicit false opts out. The route servers themselves are marked in one way in 0.7 and in another in 1.0. */
    private static boolean wantsRouteServer(Json port) {
        Json types = port.get("service_type");
        Stream<String> services = Stream.concat(
                types.isList() ? types.texts().stream() : Stream.of(types.text()),
                port.get("services").items().stream()
                        .map(service -> service.get("type").text()));
        return !port.get("address").text().isBlank()
                && !Set.of("false", "0", "no")
                        .contains(port.get("routeserver").text().toLowerCase(Locale.ROOT))
                && services.noneMatch("ixrouteserver"::equalsIgnoreCase);
    }

    private static IpAddress address(Json port, Family family) {
        IpAddress address = IpAddress.parse(port.get("address").text());
        if (address.family() != family || !address.isHost() || address.isLinkLocal()) {
            throw new BadInputException(address + " is not a global " + family + " host address");
        }
        return address;
    }

    private static int limit(Json port) {
        String text = port.get("max_prefix").text();
        return text.isBlank() ? 0 : (int) Text.number(text, 0, Integer.MAX_VALUE);
    }

    private void tolerantly(String place, Runnable read) {
        try {
            read.run();
        } catch (BadInputException e) {
            warn.accept(file + ": " + place + " is left out: " + e.getMessage());
        }
    }
}
