package org.pathseal.cli.output;

import java.time.Duration;
import org.pathseal.input.Json;
import org.pathseal.input.Text;

/** Values from the daemon as table cells. All that came from a peer or a file passes through here. */
public final class Cells {
    private Cells() {}

    public static String text(Json object, String field) {
        Json value = object.get(field);
        return Text.printable(value.isList() ? String.join(" ", value.texts()) : value.text());
    }

    /** A field in seconds, in its two largest units. */
    public static String age(Json object, String field) {
        if (object.get(field).isNull()) {
            return "";
        }
        Duration age = Duration.ofSeconds(object.get(field).number());
        if (age.toHours() == 0) {
            return age.toMinutes() == 0 ? age.toSeconds() + "s" : age.toMinutes() + "m" + age.toSecondsPart() + "s";
        }
        return age.toDays() == 0
                ? age.toHours() + "h" + age.toMinutesPart() + "m"
                : age.toDays() + "d" + age.toHoursPart() + "h";
    }
}
