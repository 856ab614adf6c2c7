package org.pathseal.cli.command;

import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.cli.output.Cells;
import org.pathseal.daemon.config.Tags;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.input.internal.Plural;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "watch", description = "Stream changes of sessions and verdicts, until Ctrl-C.")
final class WatchCommand extends DaemonCommand {
    @Parameters(arity = "0..1", paramLabel = "PREFIX", description = "Only routes inside this prefix.")
    private @Nullable String prefix;

    @Option(names = "--from", paramLabel = NEIGHBOR, description = "Only this neighbor.")
    private @Nullable String from;

    @Option(names = "--sessions", description = "Only sessions, and no routes.")
    private boolean sessions;

    @Override
    public void run() {
        if (sessions && prefix != null) {
            throw usage("give a prefix or --sessions, not both");
        }
        Json request = ControlClient.request("watch")
                .put("prefix", prefix == null ? null : argument(prefix, Prefix::parse))
                .put("neighbor", from)
                .put("sessions", sessions);
        console().out().stream();
        daemon().stream(request, event -> {
            print(event, this::describe);
            console().out().flush();
        });
        throw new BadInputException("the daemon is stopping");
    }

    private void describe(Json event) {
        String what = switch (event.get("event").text()) {
            case "watching" -> "watching; Ctrl-C ends it";
            case "session" ->
                Cells.text(event, "neighbor") + " is " + console().state(Cells.text(event, "state"))
                        + (event.get("cause").isNull() ? "" : ": " + Cells.text(event, "cause"));
            case "route" ->
                Cells.text(event, "prefix") + " from " + Cells.text(event, "neighbor") + " " + outcome(event)
                        + verdicts(event);
            default -> Plural.of(event.get("count").number(), "change") + " came too fast to be shown";
        };
        console()
                .line(Cells.text(event, "time").substring("2000-01-01T".length(), "2000-01-01T00:00:00".length()) + " "
                        + what);
    }

    private String outcome(Json route) {
        Json was = route.get("was");
        String verb = was.isNull()
                ? "arrives "
                : was.get("rejected").isNull() == route.get("rejected").isNull() ? "stays " : "is now ";
        return verb
                + (route.get("rejected").isNull()
                        ? "accepted"
                        : console().state("rejected") + " (" + Cells.text(route, "rejected") + ")");
    }

    private String verdicts(Json route) {
        Json was = route.get("was");
        return Tags.POLICY_CHECKS.stream()
                .filter(check -> !route.get(check.name()).isNull())
                .map(check -> {
                    String now = Cells.text(route, check.name());
                    if (was.isNull()) {
                        return now.equals(check.word(Verdict.INVALID)) ? "; " + check.name() + " " + now : "";
                    }
                    String before = Cells.text(was, check.name());
                    return before.equals(now)
                            ? ""
                            : "; " + check.name() + " " + before + " -> "
                                    + console().state(now);
                })
                .collect(Collectors.joining());
    }
}
