package org.pathseal.daemon.control;

import java.util.List;
import java.util.function.Predicate;
import org.pathseal.bgp.pipeline.Explanation;
import org.pathseal.bgp.pipeline.PathView;
import org.pathseal.bgp.pipeline.RouteQuery;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.session.NeighborStatus;
import org.pathseal.bgp.session.Sessions;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.daemon.config.OwnRoutes;
import org.pathseal.daemon.config.Tags;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import org.pathseal.telemetry.mrt.MrtArchive;

/** What each command on the control socket does. It runs on the client's own thread. */
public final class Commands {
    private final Running daemon;

    public Commands(Running daemon) {
        this.daemon = daemon;
    }

    void run(Json request, Reply reply) {
        String command = request.require("command").text();
        switch (command) {
            case "names" ->
                daemon.speaker().sessions().statuses().forEach(neighbor -> reply.add(Json.of(neighbor.name())));
            case "show neighbors" ->
                NeighborReport.of(daemon, request.get("name").text()).forEach(reply::add);
            case "show routes" -> showRoutes(request, reply);
            case "show rpki" -> reply.add(StatusReport.rpki(daemon));
            case "rpki audit" -> AuditReport.live(daemon).forEach(reply::add);
            case "rpki problems" -> AnchorReport.problems(daemon).forEach(reply::add);
            case "rpki refresh" -> reply.add(AnchorReport.refresh(daemon));
            case "show diagnostics", "diagnostics query", "sobgp list", "sobgp load", "sobgp request" ->
                new DraftCommands(daemon, this::neighbor).run(command, request).forEach(reply::add);
            case "show status" -> reply.add(StatusReport.status(daemon));
            case "explain" -> reply.add(explain(request));
            case "reload" ->
                reply.add(daemon.reload(request.get("dry_run").isTrue()).toJson());
            case "watch" -> watch(request, reply);
            case "dump" -> reply.add(dump());
            case "announce" -> reply.add(announce(request));
            case "withdraw" -> reply.add(withdraw(request));
            case "neighbor" -> reply.add(operate(request));
            default -> throw new BadInputException("the daemon does not know the command " + Text.quote(command));
        }
    }

    private void showRoutes(Json request, Reply reply) {
        Predicate<PathView> filter =
                path -> path.rejection() != null || !request.get("rejected").isTrue();
        if (request.get("best").isTrue()) {
            filter = filter.and(PathView::best);
        }
        for (Check check : Tags.POLICY_CHECKS) {
            if (!request.get(check.name()).isNull()) {
                String wanted = request.get(check.name()).text();
                filter = filter.and(path -> RouteReport.word(check, path).equals(wanted));
            }
        }
        String from = request.get("from").text();
        RouteQuery query = new RouteQuery(
                request.get("prefix").isNull() ? null : prefix(request),
                !request.get("longer").isTrue(),
                from.isEmpty()
                        ? null
                        : from.equalsIgnoreCase(Peer.LOCAL_NAME)
                                ? Peer.LOCAL_ADDRESS
                                : neighbor(from).address(),
                request.get("to").isNull()
                        ? null
                        : neighbor(request.get("to").text()).address(),
                false,
                filter);
        RouteReport report = new RouteReport(
                query.to() == null ? daemon.settings().tags().standard() : List.of(), daemon.settings());
        daemon.speaker().inspector().routes(query, page -> {
            page.forEach(path -> reply.add(report.path(path)));
            reply.flush();
        });
    }

    private void watch(Json request, Reply reply) {
        String name = request.get("neighbor").text();
        new Watch(
                        daemon,
                        request,
                        name.isEmpty() || daemon.settings().descriptions().containsKey(name)
                                ? name
                                : neighbor(name).name())
                .run(reply);
    }

    private Json dump() {
        MrtArchive.Dump dump = daemon.monitors()
                .archive()
                .orElseThrow(() -> new BadInputException("set mrt.directory, to say where the dump goes"))
                .dumpTable();
        return Json.object().put("file", dump.file()).put("routes", dump.routes());
    }

    private Json explain(Json request) {
        Prefix prefix = prefix(request);
        NeighborStatus to =
                request.get("to").isNull() ? null : neighbor(request.get("to").text());
        Explanation explanation = daemon.speaker().inspector().explain(prefix, to == null ? null : to.address());
        return new RouteReport(daemon.settings().tags().standard(), daemon.settings())
                .explanation(prefix, explanation, to);
    }

    /** A bare address stands for the longest prefix that covers it. */
    private Prefix prefix(Json request) {
        String text = request.require("prefix").text();
        if (text.contains("/")) {
            return Prefix.parse(text);
        }
        IpAddress address = IpAddress.parse(text);
        return daemon.speaker().inspector().longestMatch(address).orElse(Prefix.host(address));
    }

    private Json announce(Json request) {
        Prefix prefix = Prefix.parse(request.require("prefix").text());
        Attributes attributes = Attributes.OWN;
        for (String field : OwnRoutes.FIELDS) {
            for (String value : request.get(field).texts()) {
                attributes = OwnRoutes.set(prefix, attributes, field, value);
            }
        }
        daemon.speaker().pipeline().announce(prefix, attributes).join();
        return Json.object().put("announced", prefix);
    }

    private Json withdraw(Json request) {
        Prefix prefix = Prefix.parse(request.require("prefix").text());
        if (!daemon.speaker().pipeline().withdraw(prefix).join()) {
            throw new BadInputException(prefix + " is not one of our own routes");
        }
        return Json.object().put("withdrawn", prefix);
    }

    private Json operate(Json request) {
        NeighborStatus neighbor = neighbor(request.require("name").text());
        Sessions sessions = daemon.speaker().sessions();
        String action = request.require("action").text();
        String message = request.get("message").text();
        switch (action) {
            case "enable" -> sessions.enable(neighbor.address());
            case "disable" -> sessions.disable(neighbor.address(), message);
            case "reset" -> sessions.reset(neighbor.address(), message);
            case "refresh" -> {
                String obstacle = sessions.requestRefresh(neighbor.address());
                if (!obstacle.isEmpty()) {
                    throw new BadInputException("cannot refresh " + neighbor.name() + ": " + obstacle);
                }
                daemon.speaker().pipeline().resend(neighbor.address());
            }
            default ->
                throw new BadInputException(Text.quote(action) + " is not one of enable, disable, reset, refresh");
        }
        Json result = Json.object().put("neighbor", neighbor.name()).put("action", action);
        return action.equals("enable") || action.equals("disable")
                ? result.put("remembered", daemon.saveDisabled())
                : result;
    }

    private NeighborStatus neighbor(String name) {
        List<NeighborStatus> all = daemon.speaker().sessions().statuses();
        return all.stream()
                .filter(neighbor -> neighbor.name().equals(name))
                .findFirst()
                .or(() -> all.stream()
                        .filter(neighbor -> NeighborReport.spellsAddress(name, neighbor))
                        .findFirst())
                .orElseThrow(() -> Text.unknown(
                        "neighbor", name, all.stream().map(NeighborStatus::name).toList()));
    }
}
