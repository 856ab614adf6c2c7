package org.pathseal.daemon.config;

import com.typesafe.config.ConfigObject;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Router;
import org.pathseal.input.BadInputException;
import org.pathseal.telemetry.bmp.BmpStation;
import org.pathseal.telemetry.mrt.MrtSettings;

/** Reads the {@code mrt} and {@code bmp} sections. */
final class TelemetryReader {
    private static final long DAY = 86_400;
    private static final int MAX_STATIONS = 8;

    private enum TableRoutes {
        RECEIVED,
        ACCEPTED
    }

    private TelemetryReader() {}

    static Optional<MrtSettings> mrt(Node mrt) {
        Duration tableInterval = mrt.get("table-interval").longTime(1, 7 * DAY);
        boolean acceptedOnly = mrt.get("table-routes").choice(TableRoutes.class) == TableRoutes.ACCEPTED;
        boolean updates = mrt.get("updates").flag();
        Duration rotateEvery = mrt.get("rotate-interval").time(1, 7 * DAY);
        long rotateOctets = (long) mrt.get("rotate-size-mib").number(1, 1 << 20) << 20;
        Duration keep = mrt.get("keep").longTime(3600, 36_500 * DAY);
        return Optional.of(mrt.get("directory"))
                .filter(Node::isSet)
                .map(directory -> new MrtSettings(
                        directory.path(), tableInterval, acceptedOnly, updates, rotateEvery, rotateOctets, keep));
    }

    static List<BmpStation.Settings> bmp(Node bmp, ConfigObject stationSchema, Router router) {
        List<BmpStation.Settings> stations = new ArrayList<>();
        for (Node item : bmp.get("stations").items()) {
            Node node = item.checkKeys(stationSchema).over(bmp.get("station-defaults"));
            BmpStation.Settings station = new BmpStation.Settings(
                    node.get("host").as(RpkiReader::host),
                    node.get("port").number(1, 65535),
                    node.get("routes").choice(BmpStation.Routes.class),
                    node.get("name")
                            .optional(TelemetryReader::systemName)
                            .orElse(IpAddress.v4(router.id()).toString()));
            if (stations.stream().anyMatch(other -> other.label().equals(station.label()))) {
                throw item.error("the station " + station.label() + " is listed twice");
            }
            if (stations.size() == MAX_STATIONS) {
                throw item.error("more than the limit of " + MAX_STATIONS + " stations");
            }
            stations.add(station);
        }
        return stations;
    }

    /** RFC 7854 section 4.4. */
    private static String systemName(String text) {
        if (!text.matches("[ -~]{1,255}")) {
            throw new BadInputException("a name has 1 to 255 ASCII characters");
        }
        return text;
    }
}
