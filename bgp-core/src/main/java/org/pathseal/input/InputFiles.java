package org.pathseal.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;

/** The one place that opens users' files. Compression and encoding are told by content, never by name. */
public final class InputFiles {
    private static final int BUFFER = 1 << 16;
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    /** The octets, the characters and the string stand side by side. */
    private static final int HEAP_FOR_AN_OCTET = 4;

    /** Real exports shrink some thirty times. Small files are left out, since their ratio says nothing. */
    private static final int MAX_EXPANSION = 500;

    private static final int EXPANSION_FLOOR = 32 << 20;

    private InputFiles() {}

    public static InputStream open(Path file) throws IOException {
        if (Files.isDirectory(file)) {
            throw new IOException("is a directory");
        }
        return Files.newInputStream(file);
    }

    /** Undoes gzip or bzip2, if the stream has either. */
    public static InputStream decompress(InputStream raw) throws IOException {
        BufferedInputStream in = new BufferedInputStream(new PipeSafe(raw), BUFFER);
        byte[] head = peek(in, 10);
        if (head.length >= 3 && head[0] == 0x1f && head[1] == (byte) 0x8b && head[2] == 8) {
            return new GZIPInputStream(in, BUFFER);
        }
        // An MRT timestamp of April 2005 also starts with "BZh", so the block magic is checked too.
        String magic = new String(head, StandardCharsets.ISO_8859_1);
        if (magic.matches("BZh[1-9](1AY&SY|\u0017rE8P\u0090)")) {
            return new BZip2CompressorInputStream(in, true);
        }
        return in;
    }

    /** Streams a text file of any size, compressed or not, and fails once it has given {@code maxBytes}. */
    public static Reader openText(Path file, long maxBytes) throws IOException {
        InputStream raw = open(file);
        try {
            InputStream text = new Limited(decompress(raw), maxBytes, largerThan(maxBytes));
            if (Files.isRegularFile(file)) {
                if (Files.size(file) > maxBytes) {
                    throw new IOException(largerThan(maxBytes));
                }
                text = new Limited(
                        text,
                        Math.max(EXPANSION_FLOOR, Files.size(file) * MAX_EXPANSION),
                        "it expands more than the limit of " + MAX_EXPANSION + " times");
            }
            BufferedInputStream in = new BufferedInputStream(text, BUFFER);
            byte[] head = peek(in, 3);
            in.skipNBytes(markLength(head));
            return new InputStreamReader(in, encoding(head));
        } catch (IOException e) {
            raw.close();
            throw e;
        }
    }

    public static byte[] readBytes(Path file, int maxBytes) {
        long most = Math.min(maxBytes, HeapShare.OCTETS / HEAP_FOR_AN_OCTET);
        try (InputStream in =
                new Limited(open(file), most, most < maxBytes ? HeapShare.refusal() : largerThan(maxBytes))) {
            if (Files.size(file) > maxBytes) {
                throw new IOException(largerThan(maxBytes));
            }
            return in.readAllBytes();
        } catch (IOException e) {
            throw BadInputException.of(file, e);
        }
    }

    private static String largerThan(long limit) {
        return "larger than the limit of " + (limit >> 20) + " MiB";
    }

    public static String readText(Path file, int maxBytes) {
        return decode(readBytes(file, maxBytes));
    }

    /** Reads UTF-8 or UTF-16, marked or not. What is not valid UTF-8 is taken as Windows-1252. */
    public static String decode(byte[] bytes) {
        int mark = markLength(bytes);
        try {
            return encoding(bytes)
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes, mark, bytes.length - mark))
                    .toString();
        } catch (CharacterCodingException notUnicode) {
            return new String(bytes, mark, bytes.length - mark, WINDOWS_1252);
        }
    }

    private static Charset encoding(byte[] head) {
        if (startsWith(head, 0xfe, 0xff) || (head.length > 1 && head[0] == 0 && head[1] != 0)) {
            return StandardCharsets.UTF_16BE;
        }
        if (startsWith(head, 0xff, 0xfe) || (head.length > 1 && head[0] != 0 && head[1] == 0)) {
            return StandardCharsets.UTF_16LE;
        }
        return UTF_8;
    }

    private static int markLength(byte[] head) {
        if (startsWith(head, 0xef, 0xbb, 0xbf)) {
            return 3;
        }
        return startsWith(head, 0xfe, 0xff) || startsWith(head, 0xff, 0xfe) ? 2 : 0;
    }

    private static boolean startsWith(byte[] bytes, int... mark) {
        return bytes.length >= mark.length && IntStream.range(0, mark.length).allMatch(i -> bytes[i] == (byte) mark[i]);
    }

    private static byte[] peek(BufferedInputStream in, int count) throws IOException {
        in.mark(count);
        byte[] head = in.readNBytes(count);
        in.reset();
        return head;
    }

    /** A channel's stream seeks to answer {@code available}, which fails on a pipe. */
    private static final class PipeSafe extends FilterInputStream {
        PipeSafe(InputStream in) {
            super(in);
        }

        /** Never zero, so that gzip always looks for a further member. */
        @Override
        public int available() {
            return 1;
        }
    }

    private static final class Limited extends InputStream {
        private final InputStream in;
        private final long limit;
        private final String refusal;
        private long given;

        Limited(InputStream in, long limit, String refusal) {
            this.refusal = refusal;
            this.in = in;
            this.limit = limit;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            int count = in.read(into, offset, length);
            given += Math.max(count, 0);
            if (given > limit) {
                throw new IOException(refusal);
            }
            return count;
        }

        @Override
        public void close() throws IOException {
            in.close();
        }
    }
}
