package org.pathseal.cli.command;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.pathseal.cli.output.Cells;
import org.pathseal.cli.output.Table;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import org.pathseal.input.internal.Plural;
import org.pathseal.rpki.lab.LabRepository;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "lab",
        description = "Write a small signed repository and its TAL. Run it again to publish changes.",
        footer = {
            "",
            "Lines of the description:",
            "  roa 192.0.2.0/24 [max 25] AS64501",
            "  aspa AS64501 providers AS64510 AS64511",
            "  router-key AS64501 router.csr",
            "  ca NAME",
            "  rsync rsync://HOST/MODULE",
            "  rrdp https://HOST/notification.xml"
        })
final class RpkiLab extends Report {
    @Parameters(paramLabel = "FILE", description = "The description.")
    private Path file = Path.of("");

    @Option(names = "--out", required = true, paramLabel = "DIR", description = "Where the lab goes.")
    private Path directory = Path.of("");

    @Option(names = "--days", paramLabel = "N", description = "How long its objects are valid (default: 365).")
    private String days = "365";

    @Override
    public void run() {
        LabRepository.Written lab = LabRepository.write(
                file, directory, Instant.now(), Duration.ofDays(argument(days, text -> Text.number(text, 1, 36_500))));
        print(
                Json.object()
                        .put("tal", lab.tal())
                        .put("repository", lab.tree())
                        .put("objects", lab.objects())
                        .put("edition", lab.edition())
                        .put("expires", lab.expires()),
                json -> Table.facts(console())
                        .row(
                                "Edition " + lab.edition(),
                                Plural.of(lab.objects(), "object") + ", valid until " + lab.expires())
                        .row(Cells.text(json, "tal"), "add it to rpki.trust-anchors")
                        .row(Cells.text(json, "repository"), "set rpki.repository to it, or serve it")
                        .print());
    }
}
