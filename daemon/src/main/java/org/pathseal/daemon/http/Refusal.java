package org.pathseal.daemon.http;

import io.netty.handler.codec.http.HttpResponseStatus;

/** A request that gets an error for an answer. */
final class Refusal extends RuntimeException {
    final transient HttpResponseStatus status;

    Refusal(HttpResponseStatus status, String message) {
        super(message, null, false, false);
        this.status = status;
    }

    static Refusal notFound(String message) {
        return new Refusal(HttpResponseStatus.NOT_FOUND, message);
    }
}
