package org.pathseal.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;

/** The inputs of a fuzz target: seeds from its class, and earlier findings from {@code src/test/resources/fuzz/CLASS}. */
public final class Corpus {
    /** Throws only if it has found a fault. */
    public interface Target {
        void test(byte[] input) throws Exception;
    }

    private Corpus() {}

    /** Writes the seeds of the class that the first argument names into the directory that the second does. */
    public static void main(String[] args) throws ReflectiveOperationException, IOException {
        int number = 0;
        for (Object seed : (List<?>) Class.forName(args[0]).getMethod("seeds").invoke(null)) {
            Files.write(Files.createDirectories(Path.of(args[1])).resolve("seed-" + number++), (byte[]) seed);
        }
        System.exit(0);
    }

    /** Runs the findings, the seeds, and a few seeded changes of each. */
    public static void replay(Class<?> owner, List<byte[]> seeds, Target target) throws Exception {
        Path kept = Path.of("src/test/resources/fuzz", owner.getSimpleName());
        try (Stream<Path> files = Files.isDirectory(kept) ? Files.list(kept) : Stream.of()) {
            for (Path file : files.toList()) {
                target.test(Files.readAllBytes(file));
            }
        }
        Random random = new Random(seeds.size());
        for (byte[] seed : seeds) {
            target.test(seed);
            for (int round = 0; round < 50; round++) {
                byte[] changed = seed.clone();
                changed[random.nextInt(changed.length)] = (byte) random.nextInt();
                target.test(changed);
            }
        }
    }

    public static List<byte[]> hex(String... seeds) {
        return Stream.of(seeds).map(Wire::bytes).toList();
    }

    /** For a parser that reads only files. */
    public static <T> T inFile(byte[] input, Function<Path, T> reader) throws IOException {
        Path file = Files.write(Files.createTempFile("fuzz", ""), input);
        try {
            return reader.apply(file);
        } finally {
            Files.delete(file);
        }
    }
}
