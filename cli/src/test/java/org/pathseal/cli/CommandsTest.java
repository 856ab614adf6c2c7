package org.pathseal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.cli.output.Console;
import org.pathseal.daemon.Daemon;
import org.pathseal.daemon.Version;
import org.pathseal.input.Json;
import org.pathseal.testing.Requirements;

class CommandsTest {
    private static final String RPKI = """
            {"roas": [{"prefix": "192.0.2.0/24", "maxLength": 24, "asn": 64510, "expires": 1753000000}],
             "aspas": [{"customer_asid": 64510, "providers": [64511]}]}""";

    @TempDir
    Path directory;

    private record Result(int code, String out, String err) {}

    private Result run(String line) {
        StringBuilder out = new StringBuilder();
        StringWriter err = new StringWriter();
        Console console =
                new Console(text -> out.append(text).append('\n'), new PrintWriter(err, true), false, false, false);
        int code = Main.run(console, line.replace("@", directory + "/").split(" "));
        return new Result(code, out.toString(), err.toString());
    }

    private Daemon daemon(String more) throws IOException {
        String text =
                "router { asn = 64500, id = 192.0.2.1 }\ncontrol.socket = s\nlog.level = error\nlisten = [\"127.0.0.1:0\"]\n"
                        + more;
        return Daemon.start(Files.writeString(directory.resolve("p.conf"), text), Clock.systemUTC(), cause -> {});
    }

    @BeforeEach
    void writeRpki() throws IOException {
        Files.writeString(directory.resolve("rpki.json"), RPKI);
    }

    @ParameterizedTest
    @CsvSource({
        "--at 2025-07-20T08:00:00Z 192.0.2.0/24 64511 AS64510, valid, valid",
        "--at 2025-07-20 192.0.2.0/25 64501 64510, invalid, invalid",
        "--at 2025-07-20T10:00:00+02:00 --relation provider 192.0.2.0/24 64501 64510, valid, valid",
        "--ignore-expires 192.0.2.0/24 64501 {64510}, invalid, invalid",
        "192.0.2.0/24 64501 64502, not-found, unknown"
    })
    void validateGivesBothVerdicts(String arguments, String rov, String aspa) {
        Result result = run("validate --rpki @rpki.json " + arguments + " --json");
        assertThat(result.out()).startsWith("{\"rov\":\"" + rov + "\",\"aspa\":\"" + aspa + "\"");
        assertThat(result.err().contains("1 of 2 records has expired")).isEqualTo(rov.equals("not-found"));
    }

    @Test
    void aTruncatedDumpGetsItsCountsAndThenAnError() {
        Result result = run("validate --rpki @rpki.json --ignore-expires --json --mrt "
                + Requirements.data("mrt/rib6.20151101.0600_firstMB.bz2"));
        assertThat(result.out())
                .startsWith("{\"routes\":149578,\"rov\":{\"valid\":0,\"invalid\":0,\"not-found\":149578},\"aspa\":{");
        assertThat(result.err()).contains("truncated").hasLineCount(1);
        assertThat(result.code()).isOne();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "shwo routes | 2 | the nearest is show",
                "show r | 2 | not unique",
                "show routes --rov maybe | 2 | not one of valid, not-found, invalid",
                "explain 192.0.2.1/24 | 2 | host bits",
                "neighbor a re | 2 | could be refresh or reset",
                "announce 10.0.0.0/8 --community 70000:1 | 2 | from 0 to 65535",
                "validate --rpki @rpki.json 192.0.2.0/24 | 2 | either a prefix and its path",
                "validate --rpki @rpki.json --at yesterday 192.0.2.0/24 1 | 2 | not a time",
                "replay @rpki.json --to 192.0.2.1 | 2 | --source is needed",
                "run | 2 | --config",
                "validate --rpki @absent 192.0.2.0/24 1 | 1 | no such file",
                "replay @rpki.json | 1 | not an MRT file",
                "check -c @rpki.json | 1 | unknown key",
                "show status -s @absent | 1 | no daemon is listening"
            })
    void aMistakeIsOneLineWithItsExitCode(String line, int code, String message) {
        Result result = run(line);
        assertThat(result.err()).startsWith("pathseal: ").contains(message).hasLineCount(1);
        assertThat(List.of(result.code(), result.out())).containsExactly(code, "");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--", "run --", "show routes --", "neighbor --", "validate --", "replay --"})
    void helpAndVersionWorkEverywhere(String command) {
        assertThat(run(command + "help").out()).contains("Usage: pathseal " + command.replace("--", ""));
        assertThat(run(command + "version")).isEqualTo(new Result(0, "pathseal " + Version.number() + "\n", ""));
    }

    @Test
    void theJsonHasTheNamesThatScriptsRelyOn() throws IOException {
        try (Daemon daemon =
                daemon("neighbors.alpha { address = 127.0.0.2, asn = 4200000000, relation = peer, passive = true }")) {
            String socket = " --json -s " + daemon.settings().controlSocket();
            assertThat(run("show routes" + socket).out()).isEqualTo("[]\n");
            run("announce 192.0.2.0/24 --as-path 64501,4200000000" + socket);
            assertThat(run("show routes 192.0.2.9" + socket).out())
                    .startsWith(
                            "[{\"prefix\":\"192.0.2.0/24\",\"neighbor\":\"local\",\"as_path\":[64501,4200000000],\"best\":true,"
                                    + "\"rov\":\"not-found\",\"aspa\":\"unknown\",\"bgpsec\":\"unsigned\",\"rejected\":null,");
            assertThat(run("show neighbors alpha" + socket).out())
                    .startsWith(
                            "[{\"name\":\"alpha\",\"address\":\"127.0.0.2\",\"asn\":4200000000,\"state\":\"active\",\"received\":0,\"accepted\":0,\"sent\":0,");
            assertThat(run("show rpki" + socket).out())
                    .startsWith("{\"vrps\":0,\"aspas\":0,\"router_keys\":0,\"caches\":[]");
            assertThat(run("reload" + socket).out())
                    .contains(
                            "\"neighbors\":{\"added\":[],\"removed\":[],\"reset\":[]},\"routes\":{\"newly_accepted\":0,\"newly_rejected\":0");
        }
    }

    @Test
    void routesAreListedInOrderAndAligned() throws IOException {
        try (Daemon daemon = daemon(
                "originate = [\"2001:db8::/32\", 192.0.2.0/24, 10.0.0.0/9, { prefix = 10.0.0.0/8, as-path = \"7\" }]")) {
            assertThat(run("show routes -s " + daemon.settings().controlSocket())
                            .out())
                    .isEqualTo("""
                    PREFIX         FROM   NEXT HOP  ROV        ASPA     BGPSEC    STATUS  AS PATH
                    10.0.0.0/8     local  self      not-found  unknown  unsigned  best    7
                    10.0.0.0/9     local  self      not-found  unknown  unsigned  best
                    192.0.2.0/24   local  self      not-found  unknown  unsigned  best
                    2001:db8::/32  local  self      not-found  unknown  unsigned  best
                    """);
            assertThat(run("show routes 10.0.0.0/8 --longer -s @s").out()).hasLineCount(3);
        }
    }

    @Test
    void replayPlaysEachPeerOverItsOwnSessionOrSaysWhyNot() throws IOException {
        String neighbors =
                "neighbors.r { address = 127.0.1.0/%s, asn = any, relation = provider, families = [ipv4, ipv6] }";
        String replay = "replay " + Requirements.data("mrt/updates.20160811.1600.gz") + " --exit --json --to ";
        try (Daemon daemon = daemon(neighbors.formatted(24))) {
            Json result = Json.parse(
                    run(replay + daemon.speaker().sessions().listening().get(0)).out());
            assertThat(List.of(
                            result.get("routes").number(), result.get("unsent").number()))
                    .containsExactly(39_256L, 0L);
            await().until(() -> daemon.speaker().pipeline().statistics().updates() > 10_000);
        }
        try (Daemon daemon = daemon(neighbors.formatted(31))) {
            assertThat(run(replay + daemon.speaker().sessions().listening().get(0))
                            .err())
                    .contains("the session from 127.0.1.2")
                    .hasLineCount(1);
        }
    }

    @Test
    void everyExampleIsAValidConfiguration() throws IOException {
        try (Stream<Path> files = Files.walk(Requirements.projectFile("etc"))) {
            assertThat(files.filter(file -> file.endsWith("pathseal.conf")).map(file -> run("check -c " + file)))
                    .hasSizeGreaterThan(3)
                    .allSatisfy(result -> {
                        assertThat(result.code()).as(result.err()).isZero();
                        // Whether an example's LAN is attached is a fact about this host, and not about the example.
                        assertThat(result.err().lines())
                                .allMatch(line -> line.contains("peering-lan: no subnet of this host holds"));
                    });
        }
    }

    @Test
    void generatedKeysAreReadyToUseAndNeverOverwritten() throws IOException {
        Json made =
                Json.parse(run("keys generate --asn 64500 --out @keys --json").out());
        assertThat(Files.getPosixFilePermissions(directory.resolve("keys/router.pem")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        assertThat(run("keys generate --asn 64500 --out @keys").err()).contains("router.pem exists already");
        try (Daemon daemon = daemon("bgpsec.key = keys/router.pem, rpki.slurm = keys/slurm.json")) {
            assertThat(daemon.rpki().merged().keys().list())
                    .isEqualTo(daemon.settings().ownKeys());
            assertThat(run("show status -s @s").out()).contains(made.get("ski").text());
            assertThat(run("show rpki -s @s").out()).contains("SLURM with 0 filters");
        }
    }

    @Test
    void oneOfAThingIsSingular() throws IOException {
        run("keys generate --asn 64500 --out @keys");
        try (Daemon daemon = daemon("""
                rpki { files = rpki.json, ignore-expires = true, slurm = keys/slurm.json }
                originate = [192.0.2.0/24], mrt.directory = mrt
                """)) {
            String socket = " -s " + daemon.settings().controlSocket();
            assertThat(run("show rpki" + socket).out()).startsWith("In use: 1 VRP, 1 ASPA, 1 router key\n");
            assertThat(run("show status" + socket).out()).contains("1 prefix, 1 path, ", "0 prefixes, 0 paths, ");
            assertThat(run("explain 192.0.2.0/24" + socket).out()).startsWith("192.0.2.0/24: 1 path\n");
            assertThat(run("dump" + socket).out()).startsWith("Wrote 1 route to ");
        }
        try (Daemon daemon = daemon("rpki.files = rpki.json")) {
            assertThat(run("show rpki -s " + daemon.settings().controlSocket()).out())
                    .contains("1 expired record is left out");
        }
    }

    @Test
    void aCsvIsConvertedAndAuditedAgainstTheLiveTable() throws IOException {
        Files.writeString(
                directory.resolve("roas.csv"), "ASN,IP Prefix,Max Length,Trust Anchor\nAS64500,10.0.0.0/22,24,ripe\n");
        Result converted = run("rpki convert @roas.csv");
        assertThat(Json.parse(converted.out()).get("roas"))
                .hasToString("[{\"asn\":64500,\"prefix\":\"10.0.0.0/22\",\"maxLength\":24,\"ta\":\"ripe\"}]");
        Files.writeString(directory.resolve("roas.json"), converted.out());
        try (Daemon daemon = daemon("rpki.files = roas.json, originate = [\"10.0.0.0/22\", \"10.0.0.0/24\"]")) {
            assertThat(run("rpki audit -s @s").out().replaceAll(" +", " "))
                    .contains("10.0.0.0/22 24 64500 sub-prefix 10.0.1.0/24 10.0.0.0/22 10.0.0.0/24");
        }
        assertThat(run("rpki audit --mrt @none").code()).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource({"ixf-1.0.json, 36, as42_206_83_43_9", "ixf-example.json, 4, prefix-limit.ipv6 = 42"})
    void aRealMemberListBecomesACheckedConfiguration(String export, int sessions, String excerpt) throws IOException {
        Result imported = run("import ixf " + Requirements.data("ixp/" + export));
        assertThat(imported.out()).contains(excerpt).doesNotContain("397806");
        assertThat(imported.err()).isEmpty();
        Files.writeString(directory.resolve("members.conf"), imported.out());
        Files.writeString(
                directory.resolve("p.conf"),
                "router { asn = 397806, id = 206.83.43.1 }, defaults = ${presets.ixp}, include \"members.conf\"");
        assertThat(run("check -c @p.conf").out()).endsWith("is valid: AS397806, " + sessions + " neighbors.\n");
    }

    @Test
    void anImportSkipsRouteServersAndFaultsAndKeepsNamesAsText() throws IOException {
        String member =
                "{'asnum': %s, 'name': '%s', %s 'connection_list': [{'ixp_id': %s, 'vlan_list': [{'ipv4': {'address': '%s' %s}}]}]}";
        Files.writeString(
                directory.resolve("x.json"),
                ("\ufeff{'version': '0.7', 'member_list': ["
                                + String.join(
                                        ",",
                                        member.formatted(1, "${HOME}\\n\\' }", "", 1, "192.0.2.1", ""),
                                        member.formatted(2, "b", "'member_type': 'routeserver',", 1, "192.0.2.2", ""),
                                        member.formatted(
                                                3, "c", "", 1, "192.0.2.3", ", 'service_type': ['ixrouteserver']"),
                                        member.formatted(4, "d", "", 1, "192.0.2.4", ", 'routeserver': false"),
                                        member.formatted(5, "e", "", 1, "192.0.2.500", ""),
                                        member.formatted("'AS6'", "f", "", 2, "192.0.2.6", ""))
                                + "]}")
                        .replace('\'', '"'));
        assertThat(run("import ixf @x.json").err()).contains("several exchanges; choose one with --ixp: 1, 2");
        assertThat(run("import ixf @x.json --ixp 2 --out @m.conf").code()).isZero();
        assertThat(run("import ixf @x.json --ixp 3 --out @m.conf").code()).isOne();
        assertThat(directory.resolve("m.conf")).content().contains("as6_192_0_2_6");
        assertThat(run("import ixf @x.json --ixp 2 --irr-dir irr").out())
                .contains("irr.prefix-files = [\"irr/as6-ipv4.json\"]");
        Result imported = run("import ixf @x.json --ixp 1");
        assertThat(imported.err()).contains("member_list[4] (AS5) is left out: '192.0.2.500' is not an IP address");
        try (Daemon daemon = daemon("defaults.passive = true\n" + imported.out())) {
            assertThat(daemon.settings().descriptions()).containsExactly(Map.entry("as1_192_0_2_1", "${HOME}\n\" }"));
        }
    }

    @Test
    void aLabIsWrittenInspectedAndValidated() throws IOException {
        Files.writeString(
                directory.resolve("lab.txt"),
                "\ufeffROA 10.0.0.0/8 max 9 as1.10  # asdot\r\n\r\nroa 10.0.0.1/8 AS1\r\n");
        assertThat(run("rpki lab @lab.txt --out @lab").err()).contains("lab.txt:3: ", "host bits");
        assertThat(directory.resolve("lab")).doesNotExist();
        Files.writeString(directory.resolve("lab.txt"), "\ufeffROA 10.0.0.0/8 max 9 as1.10  # asdot\r\n");
        assertThat(run("rpki lab @lab.txt --out @lab --days 1").code()).isZero();
        assertThat(run("rpki validate --tal @lab/lab.tal --repository @lab/repository")
                        .out())
                .contains("{\"asn\":65546,\"prefix\":\"10.0.0.0/8\",\"maxLength\":9,\"ta\":\"lab\",\"expires\":");
        Result late = run("rpki validate --tal @lab/lab.tal --repository @lab/repository --at 2999-01-01");
        assertThat(List.of(late.code(), late.out())).containsExactly(1, "");
        assertThat(late.err()).contains("the trust anchor lab failed", "expired");
        Result expired =
                run("rpki inspect @lab/repository/localhost:8873/lab/ca-lab/10_0_0_0_8-9-AS65546.roa --at 2999-01-01");
        assertThat(expired.code()).isZero();
        assertThat(expired.out()).contains("10.0.0.0/8 max 9");
        assertThat(expired.err()).contains("warning", "expired");
        Result secret = run("rpki inspect @lab/keys/anchor.der");
        assertThat(List.of(secret.code(), secret.out())).containsExactly(1, "");
    }
}
