package org.pathseal.rpki.fetch;

import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.pathseal.rpki.objects.Location;

/**
 * How repositories are reached.
 *
 * @param timeout for one repository by one protocol
 * @param trusted the CAs for HTTPS; if none, those that the JVM trusts
 * @param rsync the program, or empty to use RRDP alone
 * @param connectTo by {@code host:port}, the address to use in its place
 */
public record FetchSettings(
        Duration timeout,
        boolean allowPrivate,
        List<X509Certificate> trusted,
        Optional<String> rsync,
        Map<String, Endpoint> connectTo) {
    /** Reads {@code HOST:PORT=ADDRESS:PORT}. */
    public static Map.Entry<String, Endpoint> parseConnectTo(String text) {
        Matcher parts = Pattern.compile("([^=\\s]+:\\d+)\\s*=\\s*(\\S+:\\d+)").matcher(text.strip());
        if (!parts.matches()) {
            throw new BadInputException(Text.quote(text) + " is not HOST:PORT=ADDRESS:PORT");
        }
        Location from = Location.parse("https://" + parts.group(1) + "/x");
        return Map.entry(from.host() + ":" + from.port(), Endpoint.parse(parts.group(2), 0));
    }
}
