package org.pathseal.cli.command;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.pathseal.cli.output.Cells;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "neighbor", aliases = "neighbour", description = "Enable, disable, reset or refresh a session.")
final class NeighborCommand extends DaemonCommand {
    private static final Map<String, String> DONE = Map.of(
            "enable", "Enabled", "disable", "Disabled", "reset", "Reset", "refresh", "Refreshing routes to and from");

    @Parameters(index = "0", paramLabel = NEIGHBOR, description = "The neighbor.")
    private String name = "";

    @Parameters(
            index = "1",
            paramLabel = "enable|disable|reset|refresh",
            description =
                    "What to do. A disabled neighbor stays so across reloads, and with state-dir across restarts.")
    private String action = "";

    @Parameters(
            index = "2..*",
            paramLabel = "MESSAGE",
            description = "For disable and reset: a reason that the neighbor is told (RFC 9003).")
    private List<String> message = new ArrayList<>();

    @Override
    public void run() {
        List<String> meant = DONE.keySet().stream()
                .filter(word -> word.startsWith(action.toLowerCase(Locale.ROOT)))
                .sorted()
                .toList();
        if (meant.size() != 1) {
            throw usage(Text.quote(action)
                    + (meant.isEmpty()
                            ? " is not one of enable, disable, reset, refresh"
                            : " could be " + String.join(" or ", meant)));
        }
        String chosen = meant.get(0);
        if (!message.isEmpty() && !chosen.equals("disable") && !chosen.equals("reset")) {
            throw usage("only disable and reset take a message");
        }
        Json request = ControlClient.request("neighbor")
                .put("name", name)
                .put("action", chosen)
                .put("message", String.join(" ", message));
        print(
                daemon().one(request),
                result -> console()
                        .line(DONE.get(chosen) + " " + Cells.text(result, "neighbor")
                                + (chosen.equals("disable")
                                                && !result.get("remembered").isTrue()
                                        ? " until the daemon restarts."
                                        : ".")));
    }
}
