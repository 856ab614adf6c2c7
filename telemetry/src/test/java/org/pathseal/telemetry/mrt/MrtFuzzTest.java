package org.pathseal.telemetry.mrt;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.testing.Corpus;
import org.pathseal.testing.Requirements;
import org.pathseal.testing.Wire;

/** The input is a file. */
public class MrtFuzzTest {
    public static List<byte[]> seeds() throws IOException {
        List<byte[]> seeds = new ArrayList<>();
        for (String name : List.of(
                "bird-mrtdump_rib",
                "quagga_rib",
                "bview.ipv4_unicast_add_path.gz",
                "updates.20160811.1600.gz",
                "updates.et-header.2015.gz")) {
            try (InputStream in = InputFiles.decompress(Files.newInputStream(Requirements.data("mrt/" + name)))) {
                seeds.add(in.readNBytes(1000));
            }
        }
        seeds.add(
                Wire.bytes(
                        "00000000 000c 0001 00000028 0000 0000 0a000000 08 01 00000000 c0000201 fbf5 0012 40010100 400204 0201fbf5 400304 c0000201"));
        return seeds;
    }

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        try {
            Corpus.inFile(input, file -> {
                try (MrtReader reader = new MrtReader(file)) {
                    return reader.forEach(event -> assertThat(event.toString()).isNotEmpty());
                }
            });
        } catch (BadInputException refused) {
            assertThat(refused.getMessage()).contains(": ");
        }
    }

    @Test
    void knownInputsFindNoFault() throws Exception {
        Corpus.replay(getClass(), seeds(), MrtFuzzTest::fuzzerTestOneInput);
    }
}
