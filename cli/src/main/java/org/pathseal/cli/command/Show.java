package org.pathseal.cli.command;

import picocli.CommandLine.Command;

/** The commands that only look. */
@Command(
        name = "show",
        description = "Show state and counters.",
        synopsisSubcommandLabel = "WHAT",
        subcommands = {ShowNeighbors.class, ShowRoutes.class, ShowRpki.class, ShowStatus.class, ShowDiagnostics.class})
final class Show {}
