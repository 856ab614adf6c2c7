package org.pathseal.daemon.http;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.session.Scheduler;
import org.pathseal.bgp.session.Sockets;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.daemon.control.Running;
import org.pathseal.input.BadInputException;

/**
 * Answers one request on each connection. Lists of routes, pages and probes each have their own few threads and a short
 * queue, so that none can starve another and all together take little from routing.
 */
public final class HttpServer implements Closeable {
    private static final int MAX_CONNECTIONS = 128;
    private static final int REQUEST_SECONDS = 30;
    private static final int CONNECTION_SECONDS = 300;
    private static final int PROBE_SECONDS = 5;
    private static final int QUEUED_REQUESTS = 32;

    private final EventLoopGroup loop = Sockets.newLoops("http", 1);
    private final AtomicInteger connections = new AtomicInteger();

    private final ExecutorService lists = workers("http-lists", 4);
    private final ExecutorService pages = workers("http-pages", 2);
    private final ExecutorService probes = workers("http-probes", 2);
    private final Running daemon;
    private final Birdwatcher birdwatcher;
    private final LookingGlass lookingGlass;
    private final Metrics metrics;
    private final Channel server;

    /**
     * Starts to listen.
     *
     * @throws BadInputException if the address cannot be bound
     */
    public HttpServer(Endpoint endpoint, Running daemon) {

        this.daemon = daemon;
        this.birdwatcher = new Birdwatcher(daemon);
        this.lookingGlass = new LookingGlass(daemon);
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

    private static ExecutorService workers(String name, int threads) {
        return new ThreadPoolExecutor(
                threads,
                threads,
                0,
                TimeUnit.SECONDS,
                new ArrayBlockingQueue<>(QUEUED_REQUESTS),
                new DefaultThreadFactory(name, true));
    }

    private void accepted(Channel channel) {
        loop.register(channel);
        Exchange exchange = new Exchange();
        Scheduler scheduler = Scheduler.on(channel.eventLoop());
        List<Runnable> timers = List.of(
                scheduler.schedule(TimeUnit.SECONDS.toNanos(CONNECTION_SECONDS), channel::close),
                scheduler.schedule(TimeUnit.SECONDS.toNanos(REQUEST_SECONDS), () -> {
                    if (!exchange.answered) {
                        channel.close();
                    }
                }));
        boolean admitted = connections.incrementAndGet() <= MAX_CONNECTIONS;
        channel.closeFuture().addListener(closed -> {
            connections.decrementAndGet();
            timers.forEach(Runnable::run);
        });
        if (admitted) {

            channel.pipeline().addLast(new HttpServerCodec(), exchange);
        } else {
            channel.close();
        }
    }

    private void dispatch(HttpRequest message, Channel channel) {
        Response response = new Response(channel, message.protocolVersion().equals(HttpVersion.HTTP_1_1));
        if (message.decoderResult().isFailure()) {
            response.refuse(HttpResponseStatus.BAD_REQUEST, "not an HTTP request, or too long");
            return;
        }
        if (!message.method().equals(HttpMethod.GET) && !message.method().equals(HttpMethod.HEAD)) {
            response.refuse(HttpResponseStatus.METHOD_NOT_ALLOWED, "only GET and HEAD");
            return;
        }
        try {
            Request request = Request.parse(message.uri());
            switch (String.join("/", request.path())) {
                case "metrics" ->
                    run(
                            probes,
                            channel,
                            response,
                            () -> response.begin("text/plain; version=0.0.4; charset=utf-8")
                                    .write(metrics.scrape()));
                case "health", "ready" -> probe(request.segment(0).equals("ready"), response);
                default -> {
                    if (request.segment(0).equals("birdwatcher")) {
                        run(
                                request.segment(1).equals("routes") ? lists : pages,
                                channel,
                                response,
                                () -> birdwatcher.answer(request, response));
                    } else {
                        run(
                                request.segment(0).equals("neighbor") ? lists : pages,
                                channel,
                                response,
                                () -> lookingGlass.answer(request, response));
                    }
                }
            }
        } catch (IllegalArgumentException e) {
            response.refuse(HttpResponseStatus.BAD_REQUEST, "the address has a malformed escape");
        } catch (RejectedExecutionException e) {
            response.refuse(HttpResponseStatus.SERVICE_UNAVAILABLE, "too many requests are waiting; try again");
        }
    }

    private static void run(ExecutorService workers, Channel channel, Response response, Runnable answer) {
        workers.execute(() -> {
            try {
                response.checkWanted();
                answer.run();
                response.end();
            } catch (CancellationException clientIsGone) {
                channel.close();
            } catch (RuntimeException e) {
                Faults.report("answering an HTTP request", e);
                channel.close();
            }
        });
    }

    /** Healthy is that the RIB thread answers. Ready is that members are sent routes too. */
    private void probe(boolean readiness, Response response) {
        daemon.speaker()
                .pipeline()
                .holds()
                .orTimeout(PROBE_SECONDS, TimeUnit.SECONDS)
                .whenCompleteAsync(
                        (holds, silent) -> {
                            if (silent != null || (readiness && !holds.isEmpty())) {
                                response.refuse(
                                        HttpResponseStatus.SERVICE_UNAVAILABLE,
                                        silent != null
                                                ? "the routing thread does not answer"
                                                : String.join("; ", holds));
                            } else {
                                response.write(readiness ? "ready\n" : "healthy\n")
                                        .end();
                            }
                        },
                        loop);
    }

    @Override
    public void close() {
        List.of(lists, pages, probes).forEach(ExecutorService::shutdownNow);
        loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2, TimeUnit.SECONDS);
        metrics.close();
    }

    private final class Exchange extends SimpleChannelInboundHandler<Object> {
        private boolean answered;

        @Override
        protected void channelRead0(ChannelHandlerContext context, Object message) {
            if (message instanceof HttpRequest request && !answered) {
                answered = true;
                dispatch(request, context.channel());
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
