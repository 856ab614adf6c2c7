package org.pathseal.cli.command;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.daemon.control.ControlClient;
import picocli.CommandLine.Option;

/** A command that the daemon answers. */
public abstract class DaemonCommand extends Report {
    /** The label of every argument that names a neighbour, by which the shell knows to complete it. */
    public static final String NEIGHBOR = "NAME";

    @Option(
            names = {"-s", "--socket"},
            paramLabel = "SOCKET",
            description = "The daemon's control socket (or PATHSEAL_SOCKET).")
    private @Nullable Path socket;

    protected final ControlClient daemon() {
        return new ControlClient(socket != null ? socket : root().socket());
    }

    /** Checks a prefix, or an address that stands for the longest prefix that covers it. */
    final String prefixOrAddress(String text) {
        return argument(text, typed -> (typed.contains("/") ? Prefix.parse(typed) : IpAddress.parse(typed)).toString());
    }
}
