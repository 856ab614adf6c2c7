package org.pathseal.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;

/** The medians that the benchmarks have measured, kept in the run's directory for the report. */
public final class Figures {
    private Figures() {}

    public static Path directory() throws IOException {
        return Files.createDirectories(Path.of(System.getProperty("bench.directory")));
    }

    public static void record(String name, Object value) {
        try {
            Files.writeString(
                    directory().resolve("figures"),
                    name + "=" + value + "\n",
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The latest of each. */
    static Map<String, String> read() throws IOException {
        return Files.readAllLines(directory().resolve("figures")).stream()
                .map(line -> line.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1], (earlier, later) -> later));
    }

    /** The value below which this share of them lie. */
    public static double quantile(double[] values, double share) {
        double[] sorted = Arrays.stream(values).sorted().toArray();
        double at = share * (sorted.length - 1);
        return (sorted[(int) Math.floor(at)] + sorted[(int) Math.ceil(at)]) / 2;
    }

    public static double median(double[] values) {
        return quantile(values, 0.5);
    }
}
