package org.pathseal.cli.demo;

import org.pathseal.cli.command.Report;
import org.pathseal.cli.command.Root;
import org.pathseal.cli.shell.Shell;
import picocli.CommandLine.Command;

/** The {@code demo} command. */
@Command(name = "demo", description = "Start a small exchange on loopback and open the shell on its route server.")
public final class DemoCommand extends Report {
    private static final String INTRODUCTION = """
            A route server (AS64500), an RPKI cache and four members are running, over TCP on loopback.

              alpha    AS64501  announces 192.0.2.0/24, which its ROA allows
              bravo    AS64502  announces 198.51.100.0/24 and signs it with BGPsec
              charlie  AS64503  hijacks alpha's prefix, and leaks 203.0.113.0/24 from its provider
              delta    AS64504  passes on a forged path for 198.51.100.128/25, from a router that poses as bravo
            """;
    private static final String SUGGESTIONS = """

            Try:
              explain 192.0.2.0/24                 the hijack, beside the true route
              explain 203.0.113.0/24               the leak, hop by hop
              explain 198.51.100.128/25            the forgery, which only the signatures show
              explain 198.51.100.0/24 --to alpha   the signed route, signed on for alpha
              show routes --to bravo
              show neighbors
            Tab completes, ? helps, and exit ends the demo.
            """;

    @Override
    public void run() {
        try (DemoExchange exchange = new DemoExchange()) {
            Runtime.getRuntime().addShutdownHook(new Thread(exchange::close));
            exchange.start();
            Root root = new Root(console(), exchange.socket());
            if (wantsJson()) {
                root.execute(root.tree(Root.DAEMON_COMMANDS), "show", "routes", "--json");
                return;
            }
            console().line(INTRODUCTION);
            root.execute(root.tree(Root.DAEMON_COMMANDS), "show", "routes");
            if (console().interactive()) {
                console().line(SUGGESTIONS);
                new Shell(console(), exchange.socket()).runOnTerminal();
            }
        }
    }
}
