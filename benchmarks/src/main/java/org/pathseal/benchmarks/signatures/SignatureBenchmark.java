package org.pathseal.benchmarks.signatures;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.pathseal.benchmarks.Figures;

/** Prints each rate beside OpenSSL's in the same run, with their ratio. */
public final class SignatureBenchmark {
    private static final int RUNS = 3;

    private record OpenSsl(double signs, double verifies) {
        static OpenSsl measure(int processes) throws IOException {
            String report = output(List.of("openssl", "speed", "-seconds", "2", "-multi", "" + processes, "ecdsap256"));
            Matcher rates = Pattern.compile("nistp256\\)\\s+\\S+\\s+\\S+\\s+([\\d.]+)\\s+([\\d.]+)")
                    .matcher(report);
            if (!rates.find()) {
                throw new IOException("cannot read the output of openssl speed");
            }
            return new OpenSsl(Double.parseDouble(rates.group(1)), Double.parseDouble(rates.group(2)));
        }
    }

    private SignatureBenchmark() {}

    public static void main(String[] args) throws IOException {
        Figures.record("about.openssl", output(List.of("openssl", "version")).split(" ", -1)[1]);
        System.out.printf(
                "Java %s, %s%-34s %10s %10s %7s%n",
                Runtime.version(), output(List.of("openssl", "version")), "A second", "pathseal", "openssl", "ratio");
        OpenSsl oneCore = OpenSsl.measure(1);
        for (String method : List.of("vector", "scalar", "bouncycastle")) {
            printOneCore("Verify, one core, " + method, method, oneCore.verifies());
        }
        printOneCore("Sign, one core", "sign", oneCore.signs());
        EndToEnd endToEnd = new EndToEnd();
        double[] rates = new double[RUNS];
        for (int run = 0; run < rates.length; run++) {
            rates[run] = endToEnd.measure();
        }
        print(
                "Verify, end to end, cold, all cores",
                "end-to-end",
                Figures.median(rates),
                OpenSsl.measure(Runtime.getRuntime().availableProcessors()).verifies());
    }

    private static void printOneCore(String name, String operation, double yardstick) throws IOException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command = new ArrayList<>(List.of(
                java,
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                OneCore.class.getName(),
                operation));
        // Without AVX-512 the JVM also has narrower vectors for its own use, so the scalar figure is taken without it.
        command.addAll(
                1,
                operation.equals("scalar")
                        ? List.of("-XX:+IgnoreUnrecognizedVMOptions", "-XX:UseAVX=2")
                        : List.of("--add-modules=jdk.incubator.vector"));
        String rate = output(command).strip();
        if (rate.isEmpty()) {
            System.out.println(name + ": this processor has no AVX-512");
        } else {
            print(name, operation, Double.parseDouble(rate), yardstick);
        }
    }

    private static void print(String name, String key, double ours, double yardstick) {
        Figures.record("bgpsec." + key, ours);
        Figures.record("openssl." + key, yardstick);
        System.out.printf(Locale.ROOT, "%-35s%,10.0f %,10.0f %7.2f%n", name, ours, yardstick, ours / yardstick);
    }

    private static String output(List<String> command) throws IOException {
        Process process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        String text = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.onExit().join().exitValue() != 0) {
            throw new IOException("this failed: " + String.join(" ", command));
        }
        return text;
    }
}
