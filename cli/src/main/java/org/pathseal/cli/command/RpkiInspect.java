package org.pathseal.cli.command;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.pathseal.cli.output.Table;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import org.pathseal.rpki.objects.ObjectFiles;
import org.pathseal.rpki.objects.RpkiObject;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "inspect", description = "Decode one RPKI object, and check it against its profile.")
final class RpkiInspect extends Report {
    @Option(
            names = "--at",
            paramLabel = "TIME",
            converter = RpkiOptions.TimeConverter.class,
            description = "Warn if it is not valid at this ISO 8601 time (default: now).")
    private Instant at = Instant.now();

    @Parameters(paramLabel = "FILE", description = "A TAL, certificate, CRL, manifest, ROA, ASPA or TAK.")
    private Path file = Path.of("");

    @Override
    public void run() {
        RpkiObject object = ObjectFiles.read(file);
        object.untimely(at).ifPresent(cause -> console().warn(file + ": " + cause));
        print(object.describe(), json -> {
            Table table = Table.facts(console());
            addRows(table, "", json);
            table.print();
        });
    }

    private static void addRows(Table table, String indent, Json object) {
        object.fields().forEach((name, value) -> {
            String label = indent + name.replace('_', ' ');
            if (value.isObject()) {
                table.row(label, "");
                addRows(table, indent + "  ", value);
            } else if (!value.isNull() && (indent.isEmpty() || !name.equals("type"))) {
                for (Json item : value.isList() ? value.items() : List.of(value)) {
                    table.row(label, Text.printable(text(item)));
                    label = "";
                }
            }
        });
    }

    private static String text(Json item) {
        if (!item.isObject()) {
            return item.text();
        }
        return item.get("prefix").isNull()
                ? item.get("sha256").text() + " " + item.get("name").text()
                : item.get("prefix").text() + " max " + item.get("maxLength").text();
    }
}
