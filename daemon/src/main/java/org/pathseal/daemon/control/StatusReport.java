package org.pathseal.daemon.control;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.pathseal.bgp.Speaker;
import org.pathseal.bgp.pipeline.Census;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.session.NeighborStatus;
import org.pathseal.bgp.session.State;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgpsec.SigningKey;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import org.pathseal.rtr.FeedStatus;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.protocol.CacheStatus;

/** The daemon's state and its RPKI sources as JSON. */
final class StatusReport {
    private StatusReport() {}

    static Json status(Running daemon) {
        Running.About about = daemon.about();
        Speaker speaker = daemon.speaker();
        Census census = speaker.inspector().census();
        List<NeighborStatus> neighbors = speaker.sessions().statuses();
        Json tables = Json.object();
        census.families()
                .forEach((family, totals) -> tables.put(
                        Text.label(family),
                        Json.object()
                                .put("prefixes", totals.prefixes())
                                .put("paths", totals.paths())
                                .put("unverified", totals.unverified())
                                .put("attribute_sets", totals.attributeSets())
                                .put("export_groups", totals.exportGroups())));
        Runtime runtime = Runtime.getRuntime();
        return Json.object()
                .put("version", about.version())
                .putUnsigned("asn", daemon.settings().router().asn())
                .put("router_id", IpAddress.v4(daemon.settings().router().id()))
                .put("configuration", about.configuration())
                .put("uptime_seconds", secondsSince(about.started(), about))
                .put("reloaded", Instant.ofEpochSecond(about.reloaded().getEpochSecond()))
                .put("listen", speaker.sessions().listening())
                .put("http", about.http().orElse(null))
                .put("neighbors", neighbors.size())
                .put(
                        "established",
                        neighbors.stream()
                                .filter(neighbor -> neighbor.state() == State.ESTABLISHED)
                                .count())
                .put("tables", tables)
                .put("rpki", counts(daemon.rpki().merged()))
                .put(
                        "signing_key",
                        daemon.settings().ownKeys().stream().findFirst().orElse(null))
                .put(
                        "bgpsec",
                        Json.object()
                                .put("verifier", daemon.verification().arithmetic())
                                .put("verified", daemon.verification().verified())
                                .put("remembered", daemon.verification().remembered())
                                .put("signed", SigningKey.signaturesMade()))
                .put(
                        "mrt",
                        daemon.monitors()
                                .archive()
                                .map(archive -> Json.object()
                                        .put("directory", archive.settings().directory())
                                        .put("lost_records", daemon.monitors().lostRecords())
                                        .put("error", archive.error().isEmpty() ? null : archive.error()))
                                .orElse(null))
                .put(
                        "bmp",
                        daemon.monitors().stations().stream()
                                .map(station -> Json.object()
                                        .put("station", station.settings().label())
                                        .put("connected", station.isConnected())
                                        .put("error", station.error().isEmpty() ? null : station.error()))
                                .toList())
                .put("drafts", DraftCommands.status(daemon))
                .put("holds", census.holds())
                .put("updates", speaker.pipeline().statistics().updates())
                .put("revalidated", speaker.pipeline().statistics().revalidated())
                .put("pipeline_depth", speaker.pipeline().depth())
                .put("jobs", census.jobs())
                .put("faults", Faults.count())
                .put("heap_bytes", runtime.totalMemory() - runtime.freeMemory());
    }

    static Json rpki(Running daemon) {
        FeedStatus feed = daemon.rpki();
        Running.About about = daemon.about();
        return counts(feed.merged())
                .put(
                        "caches",
                        feed.caches().stream().map(cache -> cache(cache, about)).toList())
                .put(
                        "files",
                        feed.files().stream()
                                .map(file -> file(
                                        file, daemon.settings().rpki().feed().staleAfter(), about))
                                .toList())
                .put(
                        "slurm",
                        feed.slurm().stream().map(file -> slurm(file, about)).toList())
                .put("trust_anchors", AnchorReport.anchors(daemon))
                .put(
                        "serve",
                        daemon.served()
                                .map(cache -> Json.object()
                                        .put("listen", cache.address())
                                        .put("routers", cache.routerCount()))
                                .orElse(null));
    }

    private static Json slurm(FeedStatus.Exceptions file, Running.About about) {
        return counts(file.slurm().assertions())
                .put("path", file.path())
                .put("filters", file.slurm().filterCount())
                .put("age_seconds", secondsSince(file.modified(), about))
                .put("error", file.error().isEmpty() ? null : file.error());
    }

    private static Json cache(FeedStatus.Cache cache, Running.About about) {
        CacheStatus status = cache.status();
        RpkiData data = status.data();
        boolean agreed = status.version() >= 0;
        return counts(data == null ? RpkiData.EMPTY : data)
                .put("name", cache.settings().name())
                .put("host", cache.settings().host())
                .put("port", cache.settings().port())
                .put("transport", cache.settings().protection().name())
                .put("preference", cache.settings().preference())
                .put("state", Text.label(status.state()))
                .put("used", cache.used())
                .put("version", agreed ? status.version() : null)
                .put("session", agreed ? status.session() : null)
                .put("serial", agreed ? status.serial() : null)
                .put("age_seconds", data == null ? null : secondsSince(cache.confirmed(), about))
                .put("refresh_seconds", status.timers().refresh().toSeconds())
                .put("retry_seconds", status.timers().retry().toSeconds())
                .put("expire_seconds", status.timers().expire().toSeconds())
                .put("error", status.state() == CacheStatus.State.DOWN ? status.lastError() : null);
    }

    private static Json file(FeedStatus.File file, Duration staleAfter, Running.About about) {
        return counts(file.export().data())
                .put("path", file.path())
                .put("expired", file.export().expired())
                .put("built", Instant.ofEpochSecond(file.built().getEpochSecond()))
                .put("stale", file.isStale(staleAfter, about.now()))
                .put("age_seconds", secondsSince(file.modified(), about))
                .put("error", file.error().isEmpty() ? null : file.error());
    }

    static Json counts(RpkiData data) {
        return Json.object()
                .put("vrps", data.vrps().size())
                .put("aspas", data.aspas().size())
                .put("router_keys", data.keys().size());
    }

    static long secondsSince(Instant then, Running.About about) {
        return Math.max(0, Duration.between(then, about.now()).toSeconds());
    }
}
