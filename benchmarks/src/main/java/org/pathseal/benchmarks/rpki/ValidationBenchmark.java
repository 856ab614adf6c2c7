package org.pathseal.benchmarks.rpki;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.pathseal.benchmarks.Figures;
import org.pathseal.rov.Vrp;
import org.pathseal.rpki.fetch.Disk;
import org.pathseal.rpki.lab.LabRepository;
import org.pathseal.rtr.files.Export;

/** Validates generated repositories from their trees, with Pathseal's command and with FORT's. */
public final class ValidationBenchmark {
    private static final int ROAS_IN_A_CA = 100;
    private static final int RUNS = 3;

    private ValidationBenchmark() {}

    /** The argument is FORT's program. */
    public static void main(String[] args) throws IOException, InterruptedException {
        for (int roas : new int[] {2_000, 20_000}) {
            Path directory = Files.createDirectories(Figures.directory().resolve("rpki-" + roas));
            LabRepository.Written lab = generate(directory, roas);
            Map<String, List<String>> commands = new TreeMap<>(Map.of(
                    "pathseal",
                            List.of(
                                    String.valueOf(System.getProperty("bench.launcher")),
                                    "rpki",
                                    "validate",
                                    "--tal",
                                    lab.tal().toString(),
                                    "--repository",
                                    lab.tree().toString()),
                    "fort",
                            List.of(
                                    args[0],
                                    "--mode=standalone",
                                    "--work-offline",
                                    "--tal=" + lab.tal(),
                                    "--local-repository=" + lab.tree(),
                                    "--output.roa=-")));
            Set<List<Vrp>> outcomes = new HashSet<>();
            for (Map.Entry<String, List<String>> validator : commands.entrySet()) {
                outcomes.add(measure("rpki." + validator.getKey() + "." + roas, validator.getValue(), directory));
            }
            if (outcomes.size() != 1 || outcomes.iterator().next().size() != roas) {
                throw new IllegalStateException(
                        "the validators do not both find the " + roas + " VRPs; see " + directory);
            }
        }
    }

    /** Keys take long to make, so they stay. The rest goes, or its certificates would pile up on the CRLs. */
    private static LabRepository.Written generate(Path directory, int roas) throws IOException {
        Disk.deleteTree(directory.resolve("repository"));
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < roas; i++) {
            int ca = i / ROAS_IN_A_CA;
            int number = 2 * (i % ROAS_IN_A_CA);
            text.append("ca c%s%nroa %s AS%s%n"
                    .formatted(
                            ca,
                            i % 4 == 0
                                    ? String.format(Locale.ROOT, "2a00:%x:%x::/48", ca, number)
                                    : String.format(Locale.ROOT, "11.%d.%d.0/24", ca, number),
                            200_000 + ca));
        }
        return LabRepository.write(
                Files.writeString(directory.resolve("lab.txt"), text), directory, Instant.now(), Duration.ofDays(1));
    }

    private static List<Vrp> measure(String name, List<String> command, Path directory)
            throws IOException, InterruptedException {
        Path output = directory.resolve(name + ".out");
        Path usage = directory.resolve("usage");
        double[] seconds = new double[RUNS];
        double[] mib = new double[RUNS];
        for (int run = 0; run < RUNS; run++) {
            Process process = new ProcessBuilder(Stream.concat(
                                    Stream.of("/usr/bin/time", "-f", "%e %M", "-o", usage.toString()), command.stream())
                            .toList())
                    .redirectOutput(output.toFile())
                    .redirectError(directory.resolve(name + ".log").toFile())
                    .start();
            if (process.waitFor() != 0) {
                throw new IllegalStateException(name + " failed; see " + directory);
            }
            String[] fields = Files.readString(usage).strip().split(" ", -1);
            seconds[run] = Double.parseDouble(fields[0]);
            mib[run] = Double.parseDouble(fields[1]) / 1024;
        }
        Figures.record(name + ".seconds", Figures.median(seconds));
        Figures.record(name + ".memory", Figures.median(mib));
        System.out.printf(Locale.ROOT, "%-22s %6.2f s %6.0f MiB%n", name, Figures.median(seconds), Figures.median(mib));
        // FORT's log shares standard output with its VRPs.
        Files.write(
                output,
                Files.readAllLines(output).stream()
                        .filter(line -> !line.matches(".* (INF|WRN)\\b.*"))
                        .toList());
        return Export.read(output, Export.IGNORE_EXPIRES).data().vrps().stream().toList();
    }
}
