package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.ImportPolicy;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.NextHop;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.daemon.config.Settings;
import org.pathseal.daemon.config.Tags;
import org.pathseal.daemon.control.RejectionCommunities;
import org.pathseal.input.Json;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Requirements;
import org.pathseal.testing.Routes;
import org.pathseal.testing.Wire;

class ExchangeFilterTest {
    private static final String IXP = TestDaemon.members(2, 3) + "defaults = ${presets.ixp}\n";
    private static final String BLACKHOLE = "65535:666";

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private String roas(String... roas) {
        rs.write("roas.csv", "ASN,IP Prefix,Max Length\n" + String.join("\n", roas) + "\n");
        return "rpki.files = [roas.csv]\n";
    }

    @ParameterizedTest
    @CsvSource({
        "11.0.0.0/8, accepted",
        "11.0.0.0/24, accepted",
        "11.0.0.0/25, prefix-too-long",
        "12.0.0.0/7, prefix-too-short",
        "0.0.0.0/0, bogon-prefix",
        "100.127.0.0/16, bogon-prefix",
        "100.128.0.0/16, accepted",
        "240.0.0.0/8, bogon-prefix",
        "127.0.0.0/24, peering-lan",
        "2a00::/12, accepted",
        "2a00::/48, accepted",
        "2a00::/49, prefix-too-long",
        "2a00::/11, prefix-too-short",
        "::/0, bogon-prefix",
        "fc00::/32, bogon-prefix",
        "1fff::/32, bogon-prefix",
        "4000::/32, bogon-prefix",
        "2001:db8:1::/48, bogon-prefix",
        "2001:4:112::/48, accepted"
    })
    void thePresetJudgesPrefixes(String prefix, String outcome) {
        ImportPolicy policy = Settings.read(rs.configure(IXP))
                .speaker()
                .routing()
                .neighbors()
                .get(Prefix.parse("127.0.0.2/32"))
                .imports();
        Announcement route = new Announcement(
                Prefix.parse(prefix),
                Routes.attributes("64502").withNextHop(NextHop.of(IpAddress.parse("127.0.0.2"))),
                Routes.peer("127.0.0.2", 64502, Relation.RS_CLIENT, 64500));
        assertThat(Optional.ofNullable(policy.apply(route, 0, Recorder.OFF).rejection())
                        .map(Reason::code)
                        .orElse("accepted"))
                .isEqualTo(outcome);
    }

    @Test
    void eachCheckCanBeChangedForOneMemberAndTheDryRunForeseesIt() {
        rs.start(IXP);
        RawPeer member = rs.connect(2);
        RawPeer other = rs.connect(3);
        member.send(Wire.update(
                "",
                member.attributes(),
                Wire.prefix("11.0.0.0/24")
                        + Wire.prefix("11.0.1.0/25")
                        + Wire.prefix("10.0.0.0/24")
                        + Wire.prefix("11.0.2.0/24")));
        member.announce("11.0.3.0/24", 131_071);
        member.announce("11.0.4.0/24", 174, 1);
        member.announce("11.0.5.0/24", IntStream.rangeClosed(1, 32).toArray());
        member.announce("11.0.6.0/24", IntStream.rangeClosed(131_072, 131_102).toArray());
        other.announce("11.1.0.0/25");
        rs.awaitOutcome("11.1.0.0/25", "prefix-too-long");
        await().until(() -> other.routes().size() == 3);
        assertThat(rs.neighborState(2).get("rejected_by_reason"))
                .hasToString(
                        "{\"as-path-too-long\":1,\"bogon-as\":1,\"bogon-prefix\":1,\"prefix-too-long\":1,\"transit-free-as\":1}");

        String lax = IXP
                + "neighbors.n2.import { prefix-length.ipv4.max = 25, bogon-prefixes = off, bogon-asns = [], transit-free-asns = null, max-path-length = 33, peering-lan = 11.0.2.0/23 }";
        rs.configure(lax);
        Json foreseen = rs.ask("reload", "dry_run", true).get(0).get("routes");
        assertThat(foreseen.toString())
                .contains(
                        "\"newly_accepted\":4,\"newly_rejected\":1",
                        "\"reason\":\"peering-lan\"",
                        "\"prefixes\":[\"11.0.2.0/24\"]");
        rs.awaitOutcome("10.0.0.0/24", "bogon-prefix");
        assertThat(rs.reload(lax).get("routes")).hasToString(foreseen.toString());
        await().until(() -> other.routes().size() == 6);
        rs.awaitOutcome("11.1.0.0/25", "prefix-too-long");
    }

    @Test
    void theDryRunCoversNewRpkiFilesLimitsAndSessionsThatEnd() {
        rs.start(IXP);
        RawPeer member = rs.connect(2);
        member.announce("11.0.0.0/24");
        member.announce("11.0.1.0/24");
        rs.connect(3).announce("11.3.0.0/24");
        await().until(() -> rs.ask("show routes").size() == 3);
        String next = IXP + roas("AS1,11.0.0.0/24,24") + "neighbors.n3 = null\n";
        rs.configure(next + "neighbors.n2.prefix-limit.ipv4 = 1");
        assertThat(rs.ask("reload", "dry_run", true).toString())
                .contains("\"newly_rejected\":1,\"interrupted\":1", "rov-invalid", "the limit of 1 closes its session");
        assertThat(rs.ask("show rpki").get(0).get("vrps").number()).isZero();
        assertThat(rs.ask("show routes", "rejected", true)).isEmpty();
        assertThat(rs.reload(next).get("routes").get("newly_rejected").number()).isOne();
        rs.awaitOutcome("11.0.0.0/24", "rov-invalid");
    }

    @Test
    void aRoaCountsAsARouteObjectOnlyForAnOriginOfTheMember() {
        String base = IXP + roas("AS64502,11.1.0.0/24,24", "AS7,11.7.0.0/24,24")
                + "neighbors.n2.irr { prefixes = [11.0.0.0/16], roas-as-route-objects = true }\n";
        rs.start(base);
        RawPeer member = rs.connect(2);
        member.announce("11.1.0.0/24");
        member.announce("11.7.0.0/24", 7);
        member.announce("11.0.1.0/24", 8);
        rs.awaitOutcome("11.0.1.0/24", "irr-prefix");
        rs.awaitOutcome("11.1.0.0/24", "accepted");
        rs.awaitOutcome("11.7.0.0/24", "irr-prefix");
        rs.reload(base + "neighbors.n2.irr { origins = [AS7, 8], allow-longer = true }");
        rs.awaitOutcome("11.0.1.0/24", "accepted");
        rs.awaitOutcome("11.1.0.0/24", "irr-origin");
        rs.awaitOutcome("11.7.0.0/24", "accepted");
    }

    @Test
    void aBlackholeNeedsACoveringRoaOrRouteObjectButNoLooseOne() {
        String base = IXP + roas("AS64502,11.0.0.0/16,16", "AS7,11.7.0.0/16,16")
                + "defaults.export { mode = drop, obey-no-export = true }\n";
        rs.start(base);
        RawPeer member = rs.connect(2);
        RawPeer other = rs.connect(3);
        Stream.of("11.0.0.1/32", "11.7.0.1/32", "11.9.0.1/32", "10.0.0.1/32")
                .forEach(prefix -> TestDaemon.announce(member, prefix, BLACKHOLE));
        TestDaemon.announce(member, "11.7.0.2/32", BLACKHOLE, 7);
        member.announce("11.0.1.0/24");
        rs.awaitOutcome("11.0.1.0/24", "rov-invalid");
        rs.awaitOutcome("11.0.0.1/32", "prefix-too-long");

        base += "defaults.blackhole { accept = true, next-hop.ipv4 = 192.0.2.66 }\n";
        rs.reload(base);
        Attributes sent = await().until(() -> other.routes().get("11.0.0.1/32"), Objects::nonNull);
        assertThat(sent.nextHop() + " " + Community.Kind.STANDARD.in(sent))
                .isEqualTo("192.0.2.66 [65535:666, 65535:65281]");
        rs.awaitOutcome("11.7.0.1/32", "blackhole-unauthorized");
        rs.awaitOutcome("11.9.0.1/32", "blackhole-unauthorized");
        rs.awaitOutcome("11.7.0.2/32", "blackhole-unauthorized");
        rs.awaitOutcome("10.0.0.1/32", "bogon-prefix");
        rs.awaitOutcome("11.0.1.0/24", "rov-invalid");

        roas("AS7,11.0.0.0/16,16", "AS7,11.7.0.0/16,16");
        await().until(() -> other.routes().size() == 0);
        rs.reload(base + "neighbors.n2.irr.prefixes = [11.7.0.0/16, 11.9.0.0/16]");
        rs.awaitOutcome("11.9.0.1/32", "accepted");
        rs.awaitOutcome("11.7.0.1/32", "rov-invalid");

        await().until(() -> other.routes().size() == 2);
        int changes = other.routes().changes();
        roas("AS64502,11.9.0.0/16,16", "AS7,11.7.0.0/16,16");
        await().until(() -> rs.routes("11.9.0.1/32", "rov").equals(List.of("valid")));
        member.announce("11.9.0.0/16");
        await().until(() -> other.routes().size() == 3);
        assertThat(other.routes().changes())
                .as("a new ROA does not interrupt a blackhole")
                .isEqualTo(changes + 1);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "neighbors.n2.irr.prefixes = none | is ambiguous",
                "mrt.keep = 30 | needs a unit",
                "mrt.keep = 3M | needs a unit"
            })
    void whatCouldBeMisreadIsRefused(String setting, String message) {
        assertThatThrownBy(() -> Settings.read(rs.configure(IXP + setting))).hasMessageContaining(message);
    }

    @Test
    void aLanThatCannotBeFoundIsAWarning() {
        assertThat(Settings.read(rs.configure(IXP + "neighbors.n2.import.prefix-length = off"))
                        .warnings())
                .isEmpty();
        assertThat(Settings.read(rs.configure(IXP + "neighbors.n3.address = \"3fff::3\""))
                        .warnings())
                .singleElement()
                .asString()
                .contains("no subnet of this host holds 3fff::3");
    }

    @Test
    void aliceKnowsEveryReasonsCommunity() throws IOException, IllegalAccessException {
        String alice = Files.readString(Requirements.projectFile("etc/alice.conf"));
        String manual = Files.readString(Requirements.projectFile("docs/policy.md"));
        List<Reason> reasons =
                new ArrayList<>(Tags.POLICY_CHECKS.stream().map(Check::failure).toList());
        for (var constant : Reason.class.getFields()) {
            reasons.add((Reason) constant.get(null));
        }
        for (Reason reason : reasons) {
            Community community = RejectionCommunities.of(reason, 64500);
            assertThat(alice).contains(community + " = ");
            assertThat(manual).containsPattern("`" + reason.code() + "`[^|]*\\| " + community.third() + " \\|");
        }
    }
}
