package org.pathseal.daemon;

import java.io.Closeable;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Function;
import org.pathseal.input.Text;
import org.slf4j.LoggerFactory;

/** A listening service whose address a reload may change. The new one is opened before the old one is given up. */
final class Bound<A, S extends Closeable> {
    private final Function<A, S> open;
    private Optional<A> address = Optional.empty();
    private Optional<A> nextAddress = Optional.empty();
    private volatile Optional<S> service = Optional.empty();
    private Optional<S> nextService = Optional.empty();

    Bound(Function<A, S> open) {
        this.open = open;
    }

    Optional<S> service() {
        return service;
    }

    /** Opens the service at a new address. One of the next two calls must follow. */
    void prepare(Optional<A> wanted) {
        if (!wanted.equals(address)) {
            nextService = wanted.map(open);
            nextAddress = wanted;
        }
    }

    void commit() {
        if (!nextAddress.equals(address)) {
            service.ifPresent(Bound::closeQuietly);
            service = nextService;
            address = nextAddress;
        }
    }

    void abandon() {
        if (!nextAddress.equals(address)) {
            nextService.ifPresent(Bound::closeQuietly);
            nextAddress = address;
        }
    }

    void close() {
        prepare(Optional.empty());
        commit();
    }

    private static void closeQuietly(Closeable service) {
        try {
            service.close();
        } catch (IOException e) {
            LoggerFactory.getLogger(Bound.class).warn("cannot close a socket: {}", Text.cause(e));
        }
    }
}
