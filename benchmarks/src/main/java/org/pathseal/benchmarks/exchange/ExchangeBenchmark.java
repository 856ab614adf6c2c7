package org.pathseal.benchmarks.exchange;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs each contender on a workload, and prints the medians and their ratios. {@code bin/bench} sets up its network. */
@Command(name = "bench", mixinStandardHelpOptions = true, showDefaultValues = true)
public final class ExchangeBenchmark implements Callable<Integer> {
    @Parameters(paramLabel = "WORKLOAD", description = "exchange, uniform or large.")
    private Workload workload = Workload.EXCHANGE;

    @Option(
            names = "--servers",
            split = ",",
            paramLabel = "SERVER",
            defaultValue = "pathseal,bird",
            description = "Who runs.")
    private List<Contender> contenders = new ArrayList<>();

    @Option(names = "--runs", paramLabel = "N", description = "How often each runs.")
    private int runs = 1;

    @Option(names = "--seed", paramLabel = "N", description = "For the paths, ROAs and communities.")
    private long seed = 1;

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
    public Integer call() throws Exception {
        Path launcher = Path.of(System.getProperty("bench.launcher"));
        Path directory = Files.createDirectories(Path.of(System.getProperty("bench.directory")));
        addMemberAddresses();
        Map<Contender, List<Map<Run.Figure, Double>>> results = new EnumMap<>(Contender.class);
        for (int run = 1; run <= runs; run++) {
            for (Contender contender : contenders) {
                System.err.println(name(contender) + ", run " + run + " of " + runs);
                Callable<Server> start = () ->
                        new Server(contender, workload, launcher, System.getProperty("bench.namespace"), directory);
                results.computeIfAbsent(contender, key -> new ArrayList<>())
                        .add(Run.measure(new Scenario(workload, seed), start));
            }
        }
        print(results);
        return 0;
    }

    private void addMemberAddresses() throws IOException {
        Process ip = new ProcessBuilder("ip", "-batch", "-")
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        try (OutputStream commands = ip.getOutputStream()) {
            commands.write(
                    Contender.members(workload, member -> "address add " + Lan.memberHost(member) + "/16 dev members\n")
                            .getBytes(UTF_8));
        }
        if (ip.onExit().join().exitValue() != 0) {
            throw new IOException("cannot add the members' addresses; run this through bin/bench");
        }
    }

    private void print(Map<Contender, List<Map<Run.Figure, Double>>> results) {
        boolean compares = results.size() == Contender.values().length;
        StringBuilder table = new StringBuilder(String.format("%-18s", name(workload)));
        results.keySet().forEach(contender -> table.append(String.format("%10s", name(contender))));
        table.append(compares ? "  bird/pathseal\n" : "\n");
        for (Run.Figure figure : results.values().iterator().next().get(0).keySet()) {
            double[] medians = results.values().stream()
                    .mapToDouble(all -> median(all, figure))
                    .toArray();
            table.append(String.format("%-18s", figure.heading));
            Arrays.stream(medians).forEach(median -> table.append(String.format(Locale.ROOT, "%10.2f", median)));
            table.append(compares ? String.format(Locale.ROOT, "%15.2f%n", medians[1] / medians[0]) : "\n");
        }
        System.out.print(table);
    }

    private static double median(List<Map<Run.Figure, Double>> runs, Run.Figure figure) {
        double[] sorted = runs.stream()
                .mapToDouble(run -> requireNonNull(run.get(figure)))
                .sorted()
                .toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    private static String name(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}
