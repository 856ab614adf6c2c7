package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.pathseal.daemon.TestDaemon.members;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.daemon.config.Settings;
import org.pathseal.rov.Vrp;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.files.Export;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Requirements;

class ExportSwapTest {
    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private static String using(String time) {
        return members(2)
                + "rpki { ignore-expires = true, files = \"%s\" }"
                        .formatted(Requirements.data("vrps/rpkiclient_summary_20250720T" + time + "Z.json.bz2"));
    }

    private long revalidated() {
        return rs.ask("show status").get(0).get("revalidated").number();
    }

    @Test
    void swappingTwoRealExportsRevisitsOnlyTheRoutesThatTheirDifferenceCovers() {
        RpkiData later = Export.read(
                        Settings.read(rs.configure(using("100145")))
                                .rpki()
                                .feed()
                                .files()
                                .get(0),
                        Export.IGNORE_EXPIRES)
                .data();
        rs.start(using("093135"));
        VrpTable earlier = rs.daemon().rpki().merged().vrps();
        List<Prefix> changed = Stream.concat(
                        earlier.stream().filter(vrp -> !later.vrps().contains(vrp)),
                        later.vrps().stream().filter(vrp -> !earlier.contains(vrp)))
                .map(Vrp::prefix)
                .toList();
        Set<Prefix> routes = Stream.concat(
                        changed.stream(),
                        earlier.stream().map(Vrp::prefix).filter(prefix -> prefix.hashCode() % 20 == 0))
                .filter(prefix -> prefix.family() == Family.IPV4)
                .collect(Collectors.toSet());
        RawPeer sender = rs.connect(2);
        routes.forEach(prefix -> sender.announce(prefix.toString()));
        await().until(() -> rs.neighborState(2).get("received").number() == routes.size());

        long covered = routes.stream()
                .filter(route -> changed.stream().anyMatch(roa -> roa.covers(route)))
                .count();
        assertThat(covered).isBetween(1L, routes.size() / 100L);
        rs.reload(using("100145"));
        assertThat(revalidated()).isEqualTo(covered);
    }
}
