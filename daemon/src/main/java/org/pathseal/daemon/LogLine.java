package org.pathseal.daemon;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.pathseal.daemon.config.Settings;
import org.pathseal.input.Json;
import org.pathseal.input.Text;

/** An event as one line of the daemon's log. */
final class LogLine {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private LogLine() {}

    /** Only our own bugs come with a trace, and it stays on the line. */
    static String of(ILoggingEvent event, Settings.Format format) {
        String trace = event.getThrowableProxy() == null
                ? null
                : ThrowableProxyUtil.asString(event.getThrowableProxy()).strip().replaceAll("\\s*\n\\s*", " | ");
        if (format == Settings.Format.TEXT) {
            return Text.printable(String.format(
                    Locale.ROOT,
                    "%s %-5s %s%s",
                    TIME.format(event.getInstant()),
                    event.getLevel(),
                    event.getFormattedMessage(),
                    trace == null ? "" : ": " + trace));
        }
        Json line = Json.object()
                .put("time", TIME.format(event.getInstant()))
                .put("level", event.getLevel().toString().toLowerCase(Locale.ROOT));
        if (event.getMessage().startsWith("neighbor {}")) {
            line.put("neighbor", event.getArgumentArray()[0]);
        }
        line.put("message", event.getFormattedMessage());
        return (trace == null ? line : line.put("trace", trace)).toString();
    }
}
