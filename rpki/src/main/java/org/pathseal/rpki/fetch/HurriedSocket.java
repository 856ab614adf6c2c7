package org.pathseal.rpki.fetch;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;

/** A socket whose reads end at a deadline. It lies under TLS, where it also stops a handshake that trickles. */
final class HurriedSocket extends Socket {
    private static final int CHECK_MILLIS = 250;
    private static final int MAX_SILENT_CHECKS = 60_000 / CHECK_MILLIS;

    private final Deadline deadline;

    HurriedSocket(Deadline deadline) {
        super(java.net.Proxy.NO_PROXY);
        this.deadline = deadline;
    }

    @Override
    public InputStream getInputStream() throws IOException {
        setSoTimeout(CHECK_MILLIS);
        return new FilterInputStream(super.getInputStream()) {
            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                for (int checks = 0; ; checks++) {
                    deadline.check();
                    try {
                        return in.read(into, offset, length);
                    } catch (SocketTimeoutException e) {
                        if (checks == MAX_SILENT_CHECKS) {
                            throw new IOException("the server has been silent for a minute", e);
                        }
                    }
                }
            }
        };
    }
}
