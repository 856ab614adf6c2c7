package org.pathseal.telemetry.mrt;

import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Text;
import org.pathseal.input.internal.Plural;

/** Reads the routes of an MRT file, plain or compressed with gzip or bzip2, one record at a time. */
public final class MrtReader implements AutoCloseable {
    /** A record of a table dump holds one prefix from every peer, which comes to well under a megabyte. */
    private static final int MAX_RECORD_OCTETS = 16 << 20;

    private static final int HEADER_OCTETS = 12;
    private static final Set<Integer> KNOWN_TYPES = Set.of(11, 12, 13, 16, 17, 32, 33, 48, 49);

    private final Path file;
    private final long fileSize;
    private final Counting raw;
    private final InputStream in;
    private final RecordDecoder decoder = new RecordDecoder();
    private final Queue<MrtEvent> ready = new ArrayDeque<>();
    private long records;
    private long malformed;
    private String firstFault = "";

    /**
     * Opens the file.
     *
     * @throws BadInputException if it cannot be read
     */
    public MrtReader(Path file) {
        this.file = file;
        try {
            this.fileSize = Files.size(file);
            this.raw = new Counting(InputFiles.open(file));
            this.in = InputFiles.decompress(raw);
        } catch (IOException e) {
            throw BadInputException.of(file, e);
        }
    }

    /**
     * Gives every event that can be read. Records that are malformed inside are counted and passed over.
     *
     * @return what is wrong with the rest of the file, if it is truncated, damaged or not MRT
     */
    public Optional<BadInputException> forEach(Consumer<MrtEvent> reader) {
        while (true) {
            MrtEvent event;
            try {
                event = next();
            } catch (BadInputException damage) {
                return Optional.of(damage);
            }
            if (event == null) {
                return Optional.empty();
            }
            reader.accept(event);
        }
    }

    private @Nullable MrtEvent next() {
        boolean more = true;
        while (ready.isEmpty() && more) {
            try {
                more = decoder.decodeNextEntry() || readRecord();
            } catch (IOException e) {
                boolean cutOff = e instanceof EOFException || raw.count >= fileSize;
                throw new BadInputException(file + ": " + (cutOff ? "truncated" : "damaged (" + Text.cause(e) + ")")
                        + " after " + Plural.of(records, "record"));
            }
        }
        return ready.poll();
    }

    private boolean readRecord() throws IOException {
        byte[] header = in.readNBytes(HEADER_OCTETS);
        if (header.length == 0) {
            return false;
        }
        boolean plausible = header.length < HEADER_OCTETS
                ? records > 0
                : KNOWN_TYPES.contains(Bytes.u16(header, 4))
                        && Integer.compareUnsigned(Bytes.i32(header, 8), MAX_RECORD_OCTETS) <= 0;
        if (!plausible) {
            throw new BadInputException(file
                    + (records == 0
                            ? ": not an MRT file"
                            : ": damaged: record " + (records + 1) + " has an unknown type or is over 16 MiB"));
        }
        byte[] body = header.length < HEADER_OCTETS ? null : in.readNBytes(Bytes.i32(header, 8));
        if (body == null || body.length < Bytes.i32(header, 8)) {
            throw new EOFException();
        }
        records++;
        long micros = Integer.toUnsignedLong(Bytes.i32(header, 0)) * 1_000_000;
        decoder.decode(
                Bytes.u16(header, 4), Bytes.u16(header, 6), micros, ByteBuffer.wrap(body), ready::add, this::fault);
        return true;
    }

    private void fault(String cause) {
        if (malformed++ == 0) {
            firstFault = "record " + records + ": " + cause;
        }
    }

    /** How much of the file has been read, from 0 to 1. */
    public double progress() {
        return fileSize == 0 ? 0 : Math.min(1, (double) raw.count / fileSize);
    }

    /** What to tell the user about malformed records, if there were any. */
    public Optional<String> warning() {
        return malformed == 0
                ? Optional.empty()
                : Optional.of(file + ": "
                        + Plural.of(
                                malformed,
                                "malformed entry was passed over; it is in ",
                                "malformed entries were passed over; the first is in ")
                        + firstFault);
    }

    @Override
    public void close() {
        try {
            in.close();
        } catch (IOException e) {
            throw BadInputException.of(file, e);
        }
    }

    private static final class Counting extends FilterInputStream {
        long count;

        Counting(InputStream in) {
            super(in);
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            int read = in.read(into, offset, length);
            count += Math.max(read, 0);
            return read;
        }
    }
}
