package org.pathseal.labs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgpsec.ecdsa.P256;
import org.pathseal.input.Json;
import org.pathseal.testing.Requirements;
import org.pathseal.testing.Wire;

class RtrIT {
    private static final String ROUTER = "router { asn = 64500, id = 192.0.2.1 }\n";

    @RegisterExtension
    final Lab lab = new Lab();

    private static String sshHostKey(Host host, String file) {
        byte[] spki =
                Base64.getDecoder().decode(host.run("openssl pkey -pubout -outform DER -in " + file + " | base64 -w0"));
        String blob = "00000013" + Wire.hex("ecdsa-sha2-nistp256".getBytes(UTF_8)) + "00000008"
                + Wire.hex("nistp256".getBytes(UTF_8)) + "00000041" + Wire.hex(P256.point(spki));
        return "ecdsa-sha2-nistp256 " + Base64.getEncoder().encodeToString(Wire.bytes(blob));
    }

    /** The cache's state and error, once it has either. */
    private static String outcome(Pathseal router, String cache) {
        router.reload(ROUTER + "rpki.caches = [{ host = 127.0.0.1, " + cache + " }]");
        Json state = await().until(
                        () -> router.json("show rpki").get("caches").items().get(0),
                        found -> found.get("state").text().matches("synced|down"));
        return state.get("state").text() + " " + state.get("vrps").text() + " "
                + state.get("error").text();
    }

    @Test
    void stayRtrIsReachedOverTlsAndSshOnlyWhenItIsWhoItShouldBe() {
        Pathseal router = lab.pathseal(1, ROUTER);
        Host host = router.host;
        host.write("rpki.json", "{\"roas\": [{\"asn\": 1, \"prefix\": \"10.0.0.0/8\", \"maxLength\": 8}]}");
        host.run("""
                for name in cache bare ours; do openssl ecparam -name prime256v1 -genkey -noout -out $name.key; done
                openssl req -x509 -key cache.key -subj /CN=cache -addext subjectAltName=DNS:cache.example -out cache.pem
                openssl req -x509 -key bare.key -subj /CN=cache.example -out bare.pem
                openssl req -x509 -key ours.key -subj /CN=router -addext subjectAltName=IP:127.0.0.1 -out ours.pem
                """);
        host.write("authorized", sshHostKey(host, "ours.key") + "\n");
        String stayrtr = "exec stayrtr -cache rpki.json -checktime=false -metrics.addr= ";
        host.start(
                "stayrtr",
                stayrtr + "-bind 127.0.0.1:323 -tls.bind 127.0.0.1:324 -tls.cert cache.pem -tls.key cache.key"
                        + " -ssh.bind 127.0.0.1:22 -ssh.key cache.key -ssh.method.password -ssh.auth.user rpki -ssh.auth.password sesame"
                        + " -ssh.method.key -ssh.auth.key.file authorized");
        host.start("bare", stayrtr + "-bind= -tls.bind 127.0.0.1:325 -tls.cert bare.pem -tls.key bare.key");
        // StayRTR asks for no client certificate.
        host.start(
                "strict",
                "tail -f /dev/null | openssl s_server -accept 127.0.0.1:326 -cert cache.pem -key cache.key -Verify 1 -verify_return_error -CAfile ours.pem");
        await().until(() -> host.run("ss -Hltn")
                        .lines()
                        .filter(line -> line.contains("127.0.0.1"))
                        .count()
                == 5);

        String tls = "transport = tls, tls { ca = cache.pem, name = cache.example }";
        String ssh = "transport = ssh, ssh.host-key = \"" + sshHostKey(host, "cache.key") + "\"";
        assertThat(outcome(router, tls + ", tls.name = other.example"))
                .startsWith("down 0")
                .contains("other.example");
        assertThat(outcome(router, tls + ", tls.ca = ours.pem"))
                .startsWith("down 0")
                .contains("certif");
        assertThat(outcome(router, tls + ", port = 325, tls.ca = bare.pem"))
                .startsWith("down 0")
                .contains("subjectAltName");
        assertThat(outcome(router, ssh + ", ssh.password = wrong"))
                .startsWith("down 0")
                .contains("Auth");
        assertThat(outcome(
                        router,
                        ssh + ", ssh { password = sesame, host-key = \"" + sshHostKey(host, "bare.key") + "\" }"))
                .startsWith("down 0 its host key is SHA256:");
        for (String cache :
                List.of(tls, ssh + ", ssh.password = sesame", ssh + ", ssh.key = ours.key", "transport = tcp")) {
            assertThat(outcome(router, cache)).as(cache).startsWith("synced 1");
        }
        router.reload(ROUTER + "rpki.caches = [{ host = 127.0.0.1, port = 326, " + tls
                + ", tls { certificate = ours.pem, key = ours.key } }]");
        await().untilAsserted(() -> assertThat(host.log("strict")).contains("CN = router", "verify return:1"));
        assertThat(host.log("pathseal")).doesNotContain("sesame", "\tat ");
    }

    @Test
    void birdFrrAndRtrclientHoldTheRecordsThatWeServe() {
        Pathseal cache = new Pathseal(lab.host(1));
        cache.host.copy(Requirements.data("rpki/pilot/expected-vrps.csv"), "vrps.csv");
        cache.start(ROUTER + """
                rpki { files = vrps.csv, ignore-expires = true, serve { listen = "192.0.2.1:3323", allow = 192.0.2.0/24, notify-interval = 0 } }
                """);
        Bird bird = lab.bird(10, """
                router id 192.0.2.10; log stderr all; protocol device {}
                roa4 table r4; roa6 table r6;
                protocol rpki { roa4 { table r4; }; roa6 { table r6; }; remote 192.0.2.1 port 3323; }
                """);
        Frr frr = lab.frr(
                20,
                "router bgp 64520\n bgp router-id 192.0.2.20\nexit\nrpki\n rpki cache 192.0.2.1 3323 preference 1\nexit\n");
        frr.ask("rpki start");
        for (String change : List.of(
                "true",
                "sed -i '2,40d' vrps.csv; sed -n '2s/^[^,]*,[^,]*,[^,]*/AS7,203.0.113.0\\/24,25/p' vrps.csv >>vrps.csv")) {
            cache.host.run(change);
            Set<String> expected = records(
                    cache.host.run("cat vrps.csv"),
                    "(?:AS)?(?<asn>\\d+),(?<prefix>\\S+?)/(?<length>\\d+),(?<max>\\d+).*");
            assertThat(expected.size()).isGreaterThan(700);
            await().untilAsserted(() -> assertThat(records(
                            bird.ask("show route table r4") + bird.ask("show route table r6"),
                            "(?<prefix>\\S+)/(?<length>\\d+)-(?<max>\\d+) AS(?<asn>\\d+) .*"))
                    .isEqualTo(expected));
            await().untilAsserted(() -> assertThat(records(
                            frr.ask("show rpki prefix-table"),
                            "(?<prefix>\\S+) +(?<length>\\d+) - +(?<max>\\d+) +(?<asn>-?\\d+)"))
                    .isEqualTo(expected));
            assertThat(records(
                            bird.host.run("rtrclient -e -t csv -o held tcp 192.0.2.1 3323 >/dev/null 2>&1; cat held"),
                            "(?<prefix>\\S+), (?<length>\\d+), (?<max>\\d+), (?<asn>-?\\d+)"))
                    .isEqualTo(expected);
        }
    }

    /** Some programs print an AS as a signed number. */
    private static Set<String> records(String text, String form) {
        return text.lines()
                .map(line -> Pattern.compile(form).matcher(line.strip()))
                .filter(Matcher::matches)
                .map(found -> Prefix.parse(found.group("prefix") + "/" + found.group("length")) + " "
                        + found.group("max") + " " + (int) Long.parseLong(found.group("asn")))
                .collect(Collectors.toSet());
    }
}
