package org.pathseal.cli.command;

import picocli.CommandLine.Command;

@Command(
        name = "rpki",
        description = "Work with RPKI data.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {
            RpkiAudit.class,
            RpkiConvert.class,
            RpkiInspect.class,
            RpkiLab.class,
            RpkiProblems.class,
            RpkiRefresh.class,
            RpkiValidate.class
        })
final class RpkiCommand {}
