package org.pathseal.cli.command;

import org.pathseal.bgp.values.Prefix;
import org.pathseal.daemon.control.ControlClient;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "withdraw", description = "Stop originating a route.")
final class Withdraw extends DaemonCommand {
    @Parameters(paramLabel = "PREFIX", description = "The prefix.")
    private String prefix = "";

    @Override
    public void run() {
        Prefix parsed = argument(prefix, Prefix::parse);
        print(
                daemon().one(ControlClient.request("withdraw").put("prefix", parsed)),
                result -> console().line("Withdrew " + parsed + "."));
    }
}
