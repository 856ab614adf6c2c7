package org.pathseal.daemon.http;

import io.netty.handler.codec.http.HttpResponseStatus;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.pipeline.Census;
import org.pathseal.bgp.pipeline.PathView;
import org.pathseal.bgp.pipeline.RouteQuery;
import org.pathseal.bgp.session.NeighborStatus;
import org.pathseal.bgp.session.State;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.daemon.control.Running;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.input.Text;

/** The API of birdwatcher, as Alice-LG reads it from a route server with a single table. */
final class Birdwatcher {
    static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT).withZone(ZoneOffset.UTC);

    /** Alice-LG asks for no pages, so the default is the limit. */
    private static final int MAX_PAGE_SIZE = 4_000_000;

    private static final Duration TIME_TO_LIVE = Duration.ofSeconds(30);

    private final Running daemon;

    Birdwatcher(Running daemon) {
        this.daemon = daemon;
    }

    void answer(Request request, Response response) {
        response.begin(Response.JSON);
        try {
            switch (String.join("/", request.path().subList(1, request.path().size()))) {
                case "status" -> response.write(envelope().put("status", status()));
                case "protocols", "protocols/bgp", "protocols/short" ->
                    response.write(envelope().put("protocols", protocols()));
                default -> routes(request, response);
            }
        } catch (Refusal e) {
            response.begin(e.status, Response.JSON).write(Json.object().put("error", e.getMessage()));
        } catch (BadInputException e) {
            response.begin(HttpResponseStatus.BAD_REQUEST, Response.JSON)
                    .write(Json.object().put("error", e.getMessage()));
        }
        response.write("\n");
    }

    private Json envelope() {
        Instant now = daemon.about().now().truncatedTo(ChronoUnit.SECONDS);
        Json cached =
                Json.object().put("cached_at", Json.object().put("date", now).put("timezone", "UTC"));
        return Json.object()
                .put(
                        "api",
                        Json.object()
                                .put("Version", daemon.about().version())
                                .put("result_from_cache", false)
                                .put("cache_status", cached))
                .put("ttl", now.plus(TIME_TO_LIVE));
    }

    private Json status() {
        Running.About about = daemon.about();
        return Json.object()
                .put("router_id", IpAddress.v4(daemon.settings().router().id()))
                .put("version", "Pathseal " + about.version())
                .put("message", "Daemon is up and running")
                .put("current_server", TIME.format(about.now()))
                .put("last_reboot", TIME.format(about.started()))
                .put("last_reconfig", TIME.format(about.reloaded()));
    }

    private Json protocols() {
        Census census = daemon.speaker().inspector().yielding().census();
        Instant now = daemon.about().now();
        Json all = Json.object();
        for (NeighborStatus neighbor : daemon.speaker().sessions().statuses()) {
            Census.Counts counts = census.of(neighbor.address());
            String since = TIME.format(now.minusNanos(System.nanoTime() - neighbor.sinceNanos()));
            String description = daemon.settings()
                    .descriptions()
                    .getOrDefault(neighbor.settings().name(), "");
            all.put(
                    neighbor.name(),
                    Json.object()
                            .put("protocol", neighbor.name())
                            .put("bird_protocol", "BGP")
                            .put("table", "master")
                            .put("neighbor_address", neighbor.address())
                            .putUnsigned("neighbor_as", neighbor.asn())
                            .put("description", description.isEmpty() ? neighbor.name() : description)
                            .put(
                                    "state",
                                    neighbor.state() == State.ESTABLISHED
                                            ? "up"
                                            : neighbor.state() == State.IDLE ? "down" : "start")
                            .put("bgp_state", Text.label(neighbor.state()))
                            .put("state_changed", since)
                            .put("since", since)
                            .put("last_error", neighbor.lastError())
                            .put(
                                    "routes",
                                    Json.object()
                                            .put("imported", counts.accepted())
                                            .put("filtered", counts.received() - counts.accepted())
                                            .put("exported", counts.sent())
                                            .put("preferred", counts.accepted())));
        }
        return all;
    }

    private void routes(Request request, Response response) {
        RouteQuery query = query(request);
        int page = request.number("page", 1, 1, Integer.MAX_VALUE);
        int size = request.number("page_size", MAX_PAGE_SIZE, 1, MAX_PAGE_SIZE);
        String head = envelope().toString();
        response.write(head.substring(0, head.length() - 1)).write(",\"routes\":[");
        BirdwatcherRoute format = new BirdwatcherRoute(
                daemon.settings().router().publicAsn(),
                daemon.rpki().merged().vrps().size() > 0);
        AtomicBoolean any = new AtomicBoolean();
        boolean more = new RoutePage(page, size)
                .read(
                        daemon,
                        query,
                        response,
                        path -> response.write(any.getAndSet(true) ? ",\n" : "\n")
                                .write(format.of(path)));
        response.write("],\"next_page\":" + (more ? page + 1L : "null") + "}");
    }

    private RouteQuery query(Request request) {
        Predicate<PathView> accepted = path -> path.rejection() == null;
        String name = request.segment(3);
        boolean filteredTable = request.path().size() == 5
                && request.segment(2).equals("table")
                && request.segment(4).equals("filtered");
        return switch (request.segment(1).equals("routes") && (request.path().size() == 4 || filteredTable)
                ? request.segment(2)
                : "") {
            case "protocol" -> RouteQuery.from(address(name), accepted);
            case "filtered" -> RouteQuery.from(address(name), accepted.negate());
            case "export" -> new RouteQuery(null, false, null, address(name), false, accepted);
            case "noexport" -> new RouteQuery(null, false, null, address(name), true, accepted);
            case "table" ->
                new RouteQuery(table(name), false, null, null, false, filteredTable ? accepted.negate() : accepted);
            default -> throw Refusal.notFound("no such endpoint");
        };
    }

    private static @Nullable Prefix table(String name) {
        return switch (name) {
            case "master" -> null;
            case "master4" -> Prefix.parse("0.0.0.0/0");
            case "master6" -> Prefix.parse("::/0");
            default -> throw Refusal.notFound("the tables are master, master4 and master6");
        };
    }

    private IpAddress address(String name) {
        return LookingGlass.neighbor(daemon, name).address();
    }
}
