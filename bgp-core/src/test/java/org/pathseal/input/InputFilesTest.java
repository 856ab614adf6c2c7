package org.pathseal.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Reader;
import java.io.Writer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InputFilesTest {
    @TempDir
    Path directory;

    @ParameterizedTest
    @CsvSource({
        "UTF-8,",
        "UTF-8,\ufeff",
        "UTF-16LE,\ufeff",
        "UTF-16BE,\ufeff",
        "UTF-16LE,",
        "UTF-16BE,",
        "windows-1252,"
    })
    void everyUsualEncodingReadsTheSame(String charset, String mark) {
        assertThat(InputFiles.decode(((mark == null ? "" : mark) + "name = Zürich").getBytes(Charset.forName(charset))))
                .isEqualTo("name = Zürich");
    }

    @Test
    void compressionIsToldByContent() throws IOException {
        try (OutputStream gzip = new GZIPOutputStream(Files.newOutputStream(directory.resolve("a")));
                OutputStream bzip2 = new BZip2CompressorOutputStream(Files.newOutputStream(directory.resolve("b")))) {
            gzip.write("\ufefftext".getBytes(StandardCharsets.UTF_16LE));
            bzip2.write("text".getBytes(UTF_8));
        }
        for (String name : List.of("a", "b")) {
            try (BufferedReader in = new BufferedReader(InputFiles.openText(directory.resolve(name), 100))) {
                assertThat(in.readLine()).isEqualTo("text");
            }
        }
    }

    @Test
    void theLimitCountsWhatDecompressionGives() throws IOException {
        Path file = directory.resolve("zeros.gz");
        try (OutputStream gzip = new GZIPOutputStream(Files.newOutputStream(file))) {
            gzip.write(new byte[3 << 20]);
        }
        try (Reader in = InputFiles.openText(file, 1 << 20)) {
            assertThatThrownBy(() -> in.transferTo(Writer.nullWriter())).hasMessage("larger than the limit of 1 MiB");
        }
    }

    @Test
    void aMissingFileOrADirectoryIsNamed() {
        assertThatThrownBy(() -> InputFiles.readText(directory.resolve("x"), 9))
                .hasMessageEndingWith("x: no such file or directory");
        assertThatThrownBy(() -> InputFiles.readText(directory, 9)).hasMessageEndingWith(": is a directory");
    }

    @Test
    void textFromOthersCannotDriveATerminal() {
        assertThat(Text.printable("a\u001b[2J\nb\u202eü")).isEqualTo("a\\u001b[2J\\u000ab\\u202eü");
    }
}
