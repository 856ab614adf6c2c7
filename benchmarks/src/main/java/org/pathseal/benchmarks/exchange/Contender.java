package org.pathseal.benchmarks.exchange;

import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A route server, with the configuration that makes it do the workload's job. */
enum Contender {
    PATHSEAL {
        @Override
        List<String> command(Path launcher, Path configuration) {
            return List.of(launcher.toString(), "run", "-c", configuration.toString());
        }

        @Override
        String configuration(Workload workload) {
            String common = fill("""
                    router { asn = @ASN, id = @SERVER }
                    listen = ["@SERVER:179"]
                    control.socket = control.sock
                    defaults { relation = rs-client, passive = true, hold-time = 240s }
                    """);
            String rpki = fill("""
                    rpki.caches = [{ host = @CACHE, port = @PORT }]
                    defaults.import.rov = drop
                    """);
            return common
                    + (workload.realistic ? rpki : "")
                    + members(
                            workload,
                            member -> "neighbors.m" + member + " { address = " + Lan.memberHost(member) + ", asn = "
                                    + Lan.memberAsn(member) + " }\n");
        }
    },
    BIRD {
        @Override
        List<String> command(Path launcher, Path configuration) {
            return List.of(
                    "bird",
                    "-f",
                    "-c",
                    configuration.toString(),
                    "-s",
                    configuration.resolveSibling("bird.ctl").toString());
        }

        @Override
        String configuration(Workload workload) {
            String common = fill("""
                    router id @SERVER;
                    log stderr { warning, error, fatal };
                    protocol device {}
                    template bgp participant { local @SERVER as @ASN; passive; rs client; hold time 240; }
                    """);
            String rpki = fill("""
                    ipv4 table rib4 sorted;
                    roa4 table roas4;
                    roa6 table roas6;
                    protocol rpki { roa4 { table roas4; }; roa6 { table roas6; }; remote @CACHE port @PORT; }
                    filter check_origin { if roa_check(roas4, net, bgp_path.last) = ROA_INVALID then reject; accept; }
                    """);
            String channel = workload.realistic
                    ? fill(
                            "table rib4; secondary; import table; import filter check_origin; export where (@ASN, 0, @PEER) !~ bgp_large_community;")
                    : "import all; export all;";
            return common
                    + (workload.realistic ? rpki : "")
                    + members(
                            workload,
                            member ->
                                    "protocol bgp m" + member + " from participant { neighbor " + Lan.memberHost(member)
                                            + " as " + Lan.memberAsn(member) + "; ipv4 { "
                                            + channel.replace("@PEER", "" + Lan.memberAsn(member)) + " }; }\n");
        }
    };

    abstract List<String> command(Path launcher, Path configuration);

    abstract String configuration(Workload workload);

    static String fill(String template) {
        return template.replace("@ASN", "" + Lan.SERVER_ASN)
                .replace("@SERVER", Lan.SERVER)
                .replace("@CACHE", Lan.CACHE)
                .replace("@PORT", "" + Lan.RTR_PORT);
    }

    static String members(Workload workload, IntFunction<String> entry) {
        return IntStream.range(0, workload.members).mapToObj(entry).collect(Collectors.joining());
    }
}
