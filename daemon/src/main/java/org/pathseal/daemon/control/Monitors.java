package org.pathseal.daemon.control;

import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import org.pathseal.bgp.pipeline.Pipeline;
import org.pathseal.daemon.config.Settings;
import org.pathseal.telemetry.bmp.BmpStation;
import org.pathseal.telemetry.mrt.MrtArchive;

/** The MRT archive and the BMP stations. A reload leaves alone those whose settings it does not change. */
public final class Monitors implements AutoCloseable {
    private final Pipeline pipeline;
    private final Clock clock;
    private final String version;
    private final LongAdder lostRecords = new LongAdder();
    private volatile Optional<MrtArchive> archive = Optional.empty();
    private volatile List<BmpStation> stations = List.of();
    private int routerId;

    public Monitors(Pipeline pipeline, Clock clock, String version) {
        this.pipeline = pipeline;
        this.clock = clock;
        this.version = version;
    }

    /** One thread at a time may call this. It cannot fail. */
    public void apply(Settings settings) {
        if (!settings.mrt().equals(archive.map(MrtArchive::settings))
                || routerId != settings.router().id()) {
            Optional<MrtArchive> old = archive;
            routerId = settings.router().id();
            archive = settings.mrt().map(mrt -> new MrtArchive(mrt, routerId, pipeline, clock, lostRecords));
            old.ifPresent(MrtArchive::close);
        }
        List<BmpStation> old = stations;
        old.stream()
                .filter(station -> !settings.bmp().contains(station.settings()))
                .forEach(BmpStation::close);
        stations = settings.bmp().stream()
                .map(wanted -> old.stream()
                        .filter(station -> station.settings().equals(wanted))
                        .findFirst()
                        .orElseGet(() -> new BmpStation(wanted, "Pathseal " + version, pipeline, clock)))
                .toList();
    }

    public Optional<MrtArchive> archive() {
        return archive;
    }

    public List<BmpStation> stations() {
        return stations;
    }

    /** How many MRT records could not be written. */
    public long lostRecords() {
        return lostRecords.sum();
    }

    @Override
    public void close() {
        stations.forEach(BmpStation::close);
        archive.ifPresent(MrtArchive::close);
    }
}
