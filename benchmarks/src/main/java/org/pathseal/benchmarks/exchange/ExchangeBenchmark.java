package org.pathseal.benchmarks.exchange;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.pathseal.benchmarks.Figures;
import org.pathseal.input.Text;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs each contender on a workload, and prints the medians and their ratios. {@code bin/bench} sets up its network. */
@Command(name = "bench", mixinStandardHelpOptions = true, showDefaultValues = true)
public final class ExchangeBenchmark implements Callable<Integer> {
    @Parameters(
            paramLabel = "WORKLOAD",
            description = "exchange, uniform, large, ipv6, filtered, mixed, late, slow or tenfold.")
    private Workload workload = Workload.EXCHANGE;

    @Option(
            names = "--servers",
            split = ",",
            paramLabel = "SERVER",
            defaultValue = "pathseal,bird",
            description = "Who runs: pathseal, bird, or relay for the floor.")
    private List<Contender> contenders = new ArrayList<>();

    @Option(names = "--runs", paramLabel = "N", description = "How often each runs.")
    private int runs = 1;

    @Option(names = "--seed", paramLabel = "N", description = "For the paths, ROAs and communities.")
    private long seed = 1;

    @Option(names = "--scale", paramLabel = "FACTOR", description = "Scales the members and the prefixes.")
    private double scale = 1;

    public static void main(String[] args) {
        System.exit(new CommandLine(new ExchangeBenchmark())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExecutionExceptionHandler((error, command, parsed) -> {
                    System.err.println("bench: " + error.getMessage());
                    return 1;
                })
                .execute(args));
    }

    @Override
    public Integer call() throws IOException {
        addMemberAddresses(new Scenario(workload, scale, seed, true));
        Map<Contender, List<Map<Figure, Double>>> results = new EnumMap<>(Contender.class);
        for (int run = 1; run <= runs; run++) {
            for (Contender contender : contenders) {
                System.err.println(
                        Text.label(workload) + ": " + Text.label(contender) + ", run " + run + " of " + runs);
                results.computeIfAbsent(contender, key -> new ArrayList<>())
                        .add(Run.measure(
                                contender,
                                new Scenario(workload, scale, seed, contender == Contender.RELAY),
                                Figures.directory()));
            }
        }
        print(results);
        return 0;
    }

    private static void addMemberAddresses(Scenario scenario) throws IOException {
        Process ip = new ProcessBuilder("ip", "-batch", "-")
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        try (OutputStream commands = ip.getOutputStream()) {
            commands.write(Contender.members(
                            scenario,
                            member -> "address replace " + Lan.memberAddress(member, scenario.v6)
                                    + (scenario.v6 ? "/64 dev members nodad\n" : "/16 dev members\n"))
                    .getBytes(UTF_8));
        }
        if (ip.onExit().join().exitValue() != 0) {
            throw new IOException("cannot add the members' addresses; run this through bin/bench");
        }
    }

    private void print(Map<Contender, List<Map<Figure, Double>>> results) {
        StringBuilder table = new StringBuilder(String.format("%-26s", Text.label(workload)));
        results.keySet().forEach(contender -> table.append(String.format("%10s", Text.label(contender))));
        table.append(results.containsKey(Contender.BIRD) ? "  bird/pathseal\n" : "\n");
        for (Figure figure : Figure.values()) {
            Map<Contender, Double> medians = new EnumMap<>(Contender.class);
            results.forEach((contender, all) -> {
                if (all.get(0).containsKey(figure)) {
                    medians.put(
                            contender,
                            Figures.median(all.stream()
                                    .mapToDouble(run -> requireNonNull(run.get(figure)))
                                    .toArray()));
                }
            });
            medians.forEach((contender, median) -> Figures.record(
                    Text.label(workload) + "." + Text.label(contender) + "." + Text.label(figure), median));
            if (!medians.isEmpty()) {
                table.append(row(figure, results.keySet(), medians));
            }
        }
        System.out.print(table);
    }

    private static String row(Figure figure, Set<Contender> columns, Map<Contender, Double> medians) {
        Double ours = medians.get(Contender.PATHSEAL);
        Double birds = medians.get(Contender.BIRD);
        return String.format("%-26s", figure.heading)
                + columns.stream()
                        .map(medians::get)
                        .map(median -> median == null ? " ".repeat(10) : String.format(Locale.ROOT, "%10.2f", median))
                        .collect(Collectors.joining())
                + (ours == null || birds == null ? "" : String.format(Locale.ROOT, "%15.2f", birds / ours)) + "\n";
    }
}
