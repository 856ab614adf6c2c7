package org.pathseal.daemon.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;

/** An answer that a worker thread writes as it goes. It holds one chunk, and gives up on a client that stops reading. */
final class Response {
    static final String TEXT = "text/plain; charset=utf-8";
    static final String HTML = "text/html; charset=utf-8";
    static final String JSON = "application/json";

    private static final int CHUNK_CHARACTERS = 64 << 10;
    private static final int STALL_SECONDS = 10;

    private final Channel channel;
    private final boolean canChunk;
    private final StringBuilder body = new StringBuilder();
    private HttpResponseStatus status = HttpResponseStatus.OK;
    private String type = TEXT;
    private boolean started;

    Response(Channel channel, boolean canChunk) {
        this.channel = channel;
        this.canChunk = canChunk;
    }

    /** Starts afresh, which is possible until the first chunk has gone out. */
    Response begin(HttpResponseStatus newStatus, String newType) {
        if (started) {
            throw new CancellationException();
        }
        status = newStatus;
        type = newType;
        body.setLength(0);
        return this;
    }

    Response begin(String newType) {
        return begin(HttpResponseStatus.OK, newType);
    }

    /** @throws CancellationException if the client has gone */
    Response write(Object text) {
        if (body.append(text).length() >= CHUNK_CHARACTERS) {
            if (!started) {
                HttpResponse head = withHeaders(new DefaultHttpResponse(HttpVersion.HTTP_1_1, status));
                HttpUtil.setTransferEncodingChunked(head, canChunk);
                channel.write(head);
                started = true;
            }
            ChannelFuture written = channel.writeAndFlush(new DefaultHttpContent(takeBody()));
            if (!written.awaitUninterruptibly(STALL_SECONDS, TimeUnit.SECONDS) || !written.isSuccess()) {
                throw new CancellationException();
            }
        }
        return this;
    }

    /** Lets a long search end when nobody waits for it. */
    void checkWanted() {
        if (!channel.isActive()) {
            throw new CancellationException();
        }
    }

    void end() {
        Object last = LastHttpContent.EMPTY_LAST_CONTENT;
        if (started) {
            channel.write(new DefaultHttpContent(takeBody()));
        } else {
            FullHttpResponse whole = new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status, takeBody());
            whole.headers()
                    .setInt(HttpHeaderNames.CONTENT_LENGTH, whole.content().readableBytes());
            last = withHeaders(whole);
        }
        channel.writeAndFlush(last).addListener(ChannelFutureListener.CLOSE);
    }

    /** For an event loop, which may not wait. The message is short. */
    void refuse(HttpResponseStatus why, String message) {
        begin(why, TEXT).write(message + "\n").end();
    }

    private ByteBuf takeBody() {
        ByteBuf bytes = Unpooled.wrappedBuffer(body.toString().getBytes(UTF_8));
        body.setLength(0);
        return bytes;
    }

    private HttpResponse withHeaders(HttpResponse head) {
        head.headers()
                .set(HttpHeaderNames.CONTENT_TYPE, type)
                .set(HttpHeaderNames.CONNECTION, "close")
                .set(HttpHeaderNames.ALLOW, "GET, HEAD")
                .set(HttpHeaderNames.CACHE_CONTROL, "no-store")
                .set("x-content-type-options", "nosniff")
                .set(
                        HttpHeaderNames.CONTENT_SECURITY_POLICY,
                        "default-src 'none'; style-src 'self'; form-action 'self'; base-uri 'none'");
        if (status.equals(HttpResponseStatus.SERVICE_UNAVAILABLE)) {
            head.headers().set(HttpHeaderNames.RETRY_AFTER, "2");
        }
        return head;
    }
}
