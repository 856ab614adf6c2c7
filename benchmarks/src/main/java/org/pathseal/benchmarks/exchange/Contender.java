package org.pathseal.benchmarks.exchange;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.pathseal.bgp.values.Prefix;

/** A route server, and how to start it on a scenario. */
enum Contender {
    PATHSEAL,
    BIRD,
    RELAY;

    /** Writes its configuration, and returns its command. */
    List<String> prepare(Scenario scenario, Path directory) throws IOException {
        return switch (this) {
            case PATHSEAL ->
                List.of(
                        System.getProperty("bench.launcher"),
                        "run",
                        "-c",
                        PathsealConfiguration.write(scenario, directory).toString());
            case BIRD ->
                List.of(
                        "bird",
                        "-f",
                        "-c",
                        Files.writeString(directory.resolve("bird.conf"), BirdConfiguration.of(scenario))
                                .toString(),
                        "-s",
                        directory.resolve("bird.ctl").toString());
            case RELAY ->
                List.of(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:+UseSerialGC",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Relay.class.getName());
        };
    }

    static String fill(String template, Scenario scenario) {
        return template.replace("@ASN", "" + Lan.SERVER_ASN)
                .replace("@ID", Lan.SERVER)
                .replace("@SERVER", Lan.server(scenario.v6))
                .replace("@CACHE", Lan.CACHE)
                .replace("@PORT", "" + Lan.RTR_PORT)
                .replace("@V", scenario.v6 ? "6" : "4");
    }

    static String members(Scenario scenario, IntFunction<String> entry) {
        return IntStream.range(0, scenario.members).mapToObj(entry).collect(Collectors.joining());
    }

    /** A member's IRR prefixes. */
    static Stream<Prefix> listedPrefixes(Scenario scenario, int member) {
        return scenario.blocks.stream()
                .filter(block -> scenario.isListed(member, block))
                .flatMap(block -> IntStream.range(block.start(), block.start() + block.count())
                        .flatMap(prefix -> IntStream.range(0, scenario.workload.dataFactor())
                                .map(copy -> prefix + copy * scenario.prefixes))
                        .mapToObj(prefix -> Scenario.prefix(prefix, scenario.v6)));
    }

    static Stream<String> listedOrigins(Scenario scenario, int member) {
        return scenario.blocks.stream()
                .filter(block -> scenario.isListed(member, block))
                .map(block -> "" + block.path()[block.path().length - 1]);
    }
}
