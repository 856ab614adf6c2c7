package org.pathseal.cli.command;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.daemon.config.OwnRoutes;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.Json;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "announce", description = "Originate a route until it is withdrawn or the daemon ends.")
final class Announce extends DaemonCommand {
    @Parameters(paramLabel = "PREFIX", description = "The prefix.")
    private String prefix = "";

    @Option(names = "--next-hop", paramLabel = "ADDRESS", description = "Instead of each session's own address.")
    private @Nullable String nextHop;

    @Option(names = "--as-path", paramLabel = "PATH", description = "ASes behind ours, such as 64510,64511.")
    private @Nullable String asPath;

    @Option(names = "--origin", paramLabel = "igp|egp|incomplete", description = "The ORIGIN attribute (default: igp).")
    private @Nullable String origin;

    @Option(names = "--med", paramLabel = "NUMBER", description = "The MULTI_EXIT_DISC.")
    private @Nullable String med;

    @Option(names = "--local-pref", paramLabel = "NUMBER", description = "The local preference (default: 100).")
    private @Nullable String localPref;

    @Option(
            names = "--community",
            paramLabel = "COMMUNITY",
            split = "[,\\s]+",
            splitSynopsisLabel = ",",
            description = "Standard, extended or large; may be repeated.")
    private List<String> communities = new ArrayList<>();

    @Override
    public void run() {
        Prefix parsed = argument(prefix, Prefix::parse);
        Json request = ControlClient.request("announce").put("prefix", parsed);
        BiConsumer<String, List<String>> add = (field, values) -> {
            values.forEach(value -> argument(value, text -> OwnRoutes.set(parsed, Attributes.OWN, field, text)));
            request.put(field, values);
        };
        add.accept("next-hop", Stream.ofNullable(nextHop).toList());
        add.accept("as-path", Stream.ofNullable(asPath).toList());
        add.accept("origin", Stream.ofNullable(origin).toList());
        add.accept("med", Stream.ofNullable(med).toList());
        add.accept("local-pref", Stream.ofNullable(localPref).toList());
        add.accept("communities", communities);
        print(daemon().one(request), result -> console().line("Announced " + parsed + "."));
    }
}
