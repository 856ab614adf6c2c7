package org.pathseal.daemon.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.session.Scheduler;
import org.pathseal.bgp.session.Sockets;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.daemon.control.Running;
import org.pathseal.input.BadInputException;

/** Answers one request on each connection. One thread does it all, so HTTP can never take more than a core. */
public final class HttpServer implements Closeable {
    private static final int MAX_CONNECTIONS = 128;
    private static final int CONNECTION_SECONDS = 30;

    private final EventLoopGroup loop = Sockets.newLoops("http", 1);
    private final AtomicInteger connections = new AtomicInteger();

    private final Metrics metrics;
    private final Channel server;

    /**
     * Starts to listen.
     *
     * @throws BadInputException if the address cannot be bound
     */
    public HttpServer(Endpoint endpoint, Running daemon) {

        this.metrics = new Metrics(daemon);
        try {
            this.server = Sockets.listen(endpoint, loop, unused -> {}, this::accepted);
        } catch (BadInputException e) {
            close();
            throw e.at("http.listen");
        }
    }

    public Endpoint address() {
        return Endpoint.of((InetSocketAddress) server.localAddress());
    }

    private void accepted(Channel channel) {
        loop.register(channel);
        Runnable cancel = Scheduler.on(channel.eventLoop())
                .schedule(TimeUnit.SECONDS.toNanos(CONNECTION_SECONDS), channel::close);
        boolean admitted = connections.incrementAndGet() <= MAX_CONNECTIONS;
        channel.closeFuture().addListener(closed -> {
            connections.decrementAndGet();
            cancel.run();
        });
        if (admitted) {
            channel.pipeline().addLast(new HttpServerCodec(), new Exchange());
        } else {
            channel.close();
        }
    }

    private FullHttpResponse answer(HttpRequest request) {
        if (request.decoderResult().isFailure()) {
            return text(HttpResponseStatus.BAD_REQUEST, "not an HTTP request, or too long\n");
        }
        if (!request.method().equals(HttpMethod.GET) && !request.method().equals(HttpMethod.HEAD)) {
            FullHttpResponse refusal = text(HttpResponseStatus.METHOD_NOT_ALLOWED, "only GET and HEAD\n");
            refusal.headers().set(HttpHeaderNames.ALLOW, "GET, HEAD");
            return refusal;
        }
        if (!request.uri().replaceFirst("\\?.*", "").equals("/metrics")) {
            return text(HttpResponseStatus.NOT_FOUND, "not found; try /metrics\n");
        }
        FullHttpResponse response = text(HttpResponseStatus.OK, metrics.scrape());
        response.headers().set(HttpHeaderNames.CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8");
        return response;
    }

    private static FullHttpResponse text(HttpResponseStatus status, String body) {
        FullHttpResponse response =
                new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status, Unpooled.wrappedBuffer(body.getBytes(UTF_8)));
        response.headers()
                .set(HttpHeaderNames.CONTENT_TYPE, "text/plain; charset=utf-8")
                .set(HttpHeaderNames.CONNECTION, "close")
                .setInt(HttpHeaderNames.CONTENT_LENGTH, response.content().readableBytes());
        return response;
    }

    @Override
    public void close() {
        loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2, TimeUnit.SECONDS);
        metrics.close();
    }

    private final class Exchange extends SimpleChannelInboundHandler<Object> {
        private boolean answered;

        @Override
        protected void channelRead0(ChannelHandlerContext context, Object message) {
            if (message instanceof HttpRequest request && !answered) {
                answered = true;
                context.writeAndFlush(answer(request)).addListener(ChannelFutureListener.CLOSE);
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            if (!(cause instanceof IOException)) {
                Faults.report("answering an HTTP request", cause);
            }
            context.close();
        }
    }
}
