package org.pathseal.daemon.http;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;
import org.pathseal.bgp.pipeline.Census;
import org.pathseal.bgp.pipeline.Pipeline;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.policy.NeighborPolicy;
import org.pathseal.bgp.session.NeighborStatus;
import org.pathseal.bgp.session.State;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgpsec.SigningKey;
import org.pathseal.bgpsec.ecdsa.Verification;
import org.pathseal.daemon.config.Settings;
import org.pathseal.daemon.control.Monitors;
import org.pathseal.daemon.control.Running;
import org.pathseal.input.Text;
import org.pathseal.rpki.validation.AnchorResult;
import org.pathseal.rtr.FeedStatus;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.protocol.CacheStatus;

/** The daemon's figures in Prometheus's format. Routing keeps plain counters, and they are read only when scraped. */
final class Metrics {
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Map<String, MultiGauge> gauges = new HashMap<>();
    private final Running daemon;

    Metrics(Running daemon) {
        this.daemon = daemon;
        Pipeline pipeline = daemon.speaker().pipeline();
        counter(
                "pathseal.updates.received",
                "UPDATE messages received",
                pipeline,
                p -> p.statistics().updates());
        counter(
                "pathseal.routes.revalidated",
                "Routes judged again after a change of RPKI data",
                pipeline,
                p -> p.statistics().revalidated());
        counter("pathseal.faults", "Faults in Pathseal that cost a route or a session", pipeline, p -> Faults.count());
        counter("pathseal.bgpsec.verified", "Signatures verified", daemon.verification(), Verification::verified);
        counter(
                "pathseal.bgpsec.remembered",
                "Signatures known to hold already",
                daemon.verification(),
                Verification::remembered);
        counter("pathseal.bgpsec.signed", "Signatures made", daemon, unused -> SigningKey.signaturesMade());
        Gauge.builder("pathseal.bgpsec.table.bytes", daemon.verification()::tableOctets)
                .description("The busy keys' tables")
                .register(registry);
        Gauge.builder("pathseal.pipeline.depth", pipeline::depth)
                .description("Events on their way to the table")
                .register(registry);
        Timer latency = Timer.builder("pathseal.pipeline.latency")
                .description("From the socket to the table, for each run of UPDATEs")
                .serviceLevelObjectives(LongStream.of(1, 10, 100, 1000, 10_000)
                        .mapToObj(Duration::ofMillis)
                        .toArray(Duration[]::new))
                .register(registry);
        pipeline.statistics().reportLatencyTo(nanos -> latency.record(nanos, TimeUnit.NANOSECONDS));
        counter(
                "pathseal.mrt.records.lost",
                "MRT records that could not be written",
                daemon,
                running -> running.monitors().lostRecords());
        counter(
                "pathseal.log.lines.left.out",
                "Lines that log.rate-limit kept out of the log",
                daemon,
                Running::logLinesLeftOut);
        new JvmMemoryMetrics().bindTo(registry);
        new UptimeMetrics().bindTo(registry);
    }

    synchronized String scrape() {
        Census census = daemon.speaker().inspector().yielding().census();
        filters(daemon.speaker().sessions().statuses(), census);
        monitors(daemon.monitors());
        neighbors(daemon.speaker().sessions().statuses(), census);
        Function<Map.Entry<Family, Census.Totals>, Tags> family =
                entry -> Tags.of("family", Text.label(entry.getKey()));
        gauge(
                "pathseal.rib.prefixes",
                "Prefixes in the table",
                census.families().entrySet(),
                family,
                entry -> entry.getValue().prefixes());
        gauge(
                "pathseal.rib.paths",
                "Paths in the table, rejected ones included",
                census.families().entrySet(),
                family,
                entry -> entry.getValue().paths());
        gauge(
                "pathseal.bgpsec.unverified",
                "Routes whose deferred verification is still to come",
                census.families().entrySet(),
                family,
                entry -> entry.getValue().unverified());
        gauge(
                "pathseal.exports.held",
                "1 while new sessions are sent nothing",
                List.of(census),
                c -> Tags.empty(),
                c -> c.holds().isEmpty() ? 0 : 1);
        rpki(daemon.rpki());
        return registry.scrape();
    }

    private void neighbors(List<NeighborStatus> all, Census census) {
        Function<NeighborStatus, Tags> name = Metrics::tagsOf;
        gauge(
                "pathseal.neighbor.up",
                "1 if the session is established",
                all,
                name,
                n -> n.state() == State.ESTABLISHED ? 1 : 0);
        gauge(
                "pathseal.neighbor.establishments",
                "How often the session has come up",
                all,
                name,
                NeighborStatus::establishments);
        gauge(
                "pathseal.neighbor.routes.received",
                "Routes held from it",
                all,
                name,
                n -> census.of(n.address()).received());
        gauge(
                "pathseal.neighbor.routes.accepted",
                "Those that import policy accepts",
                all,
                name,
                n -> census.of(n.address()).accepted());
        gauge(
                "pathseal.neighbor.routes.sent",
                "Routes that it holds from us",
                all,
                name,
                n -> census.of(n.address()).sent());
        gauge(
                "pathseal.neighbor.lagging",
                "1 while it reads too slowly to keep up",
                all,
                name,
                n -> census.of(n.address()).lagging() ? 1 : 0);
    }

    private static Tags tagsOf(NeighborStatus neighbor) {
        return Tags.of("neighbor", neighbor.name(), "asn", Integer.toUnsignedString(neighbor.asn()));
    }

    private void filters(List<NeighborStatus> all, Census census) {
        Settings settings = daemon.settings();
        Map<Tags, Integer> rejected = new HashMap<>();
        Map<Tags, Integer> limits = new HashMap<>();
        Map<Tags, Integer> counted = new HashMap<>();
        Map<Tags, Integer> staleFiles = new HashMap<>();
        for (NeighborStatus neighbor : all) {
            Tags tags = tagsOf(neighbor);
            Census.Counts counts = census.of(neighbor.address());
            counts.rejected().forEach((code, count) -> rejected.put(tags.and("reason", code), count));
            NeighborPolicy policy = settings.speaker()
                    .routing()
                    .neighbors()
                    .get(neighbor.settings().addresses());
            for (Family family : neighbor.settings().offer().families()) {
                if (policy != null && policy.prefixLimits().containsKey(family)) {
                    limits.put(
                            tags.and("family", Text.label(family)),
                            policy.prefixLimits().get(family));
                    counted.put(
                            tags.and("family", Text.label(family)),
                            counts.receivedByFamily().getOrDefault(family, 0));
                }
            }
            Optional.ofNullable(settings.irr().get(neighbor.settings().name()))
                    .map(daemon.irr()::status)
                    .filter(files -> !files.isEmpty())
                    .ifPresent(files -> staleFiles.put(tags, (int) files.stream()
                            .filter(file -> !file.error().isEmpty())
                            .count()));
        }
        gauge("pathseal.neighbor.routes.rejected", "Its routes that are rejected, by reason code", rejected);
        gauge("pathseal.neighbor.prefix.limit", "The most routes that it may send", limits);
        gauge("pathseal.neighbor.prefix.limit.used", "Its routes that count towards that limit", counted);
        gauge("pathseal.neighbor.irr.stale.files", "Its IRR files whose last good list stands in", staleFiles);
    }

    private void monitors(Monitors monitors) {
        gauge(
                "pathseal.bmp.up",
                "1 if the monitoring station is connected",
                monitors.stations(),
                station -> Tags.of("station", station.settings().label()),
                station -> station.isConnected() ? 1 : 0);
        gauge(
                "pathseal.mrt.failing",
                "1 if the last write of an MRT file failed",
                monitors.archive().stream().toList(),
                archive -> Tags.empty(),
                archive -> archive.error().isEmpty() ? 0 : 1);
    }

    private void gauge(String name, String help, Map<Tags, Integer> values) {
        gauge(name, help, values.entrySet(), Map.Entry::getKey, Map.Entry::getValue);
    }

    private void rpki(FeedStatus feed) {
        List<RpkiData> merged = List.of(feed.merged());
        gauge(
                "pathseal.rpki.vrps",
                "VRPs in use",
                merged,
                data -> Tags.empty(),
                data -> data.vrps().size());
        gauge(
                "pathseal.rpki.aspas",
                "ASPAs in use",
                merged,
                data -> Tags.empty(),
                data -> data.aspas().size());
        gauge(
                "pathseal.rpki.router.keys",
                "Router keys in use",
                merged,
                data -> Tags.empty(),
                data -> data.keys().size());
        gauge(
                "pathseal.drafts.malformed.messages",
                "Messages of an experimental protocol that could not be read, since it was turned on",
                daemon.drafts().malformed().entrySet(),
                count -> Tags.of("protocol", count.getKey()),
                Map.Entry::getValue);
        List<AnchorResult> anchors = daemon.relyingParty().results();
        Function<AnchorResult, Tags> anchor = result -> Tags.of("anchor", result.name());
        gauge(
                "pathseal.rpki.anchor.up",
                "1 if the trust anchor's last validation succeeded",
                anchors,
                anchor,
                result -> result.isValid() ? 1 : 0);
        gauge(
                "pathseal.rpki.anchor.rejections",
                "Objects and publication points rejected",
                anchors,
                anchor,
                AnchorResult::rejections);
        gauge(
                "pathseal.rpki.anchor.age.seconds",
                "Since its data was validated",
                anchors,
                anchor,
                result -> Duration.between(result.validated(), daemon.about().now())
                        .toSeconds());
        sources(feed);
    }

    private void sources(FeedStatus feed) {
        Function<FeedStatus.File, Tags> path =
                file -> Tags.of("file", file.path().toString());
        gauge(
                "pathseal.rpki.file.up",
                "1 if the export file could be read when it last changed",
                feed.files(),
                path,
                file -> file.error().isEmpty() ? 1 : 0);
        gauge(
                "pathseal.rpki.file.age.seconds",
                "Since the export file in use was built",
                feed.files(),
                path,
                file -> Math.max(
                        0, Duration.between(file.built(), daemon.about().now()).toSeconds()));
        Function<FeedStatus.Cache, Tags> name =
                cache -> Tags.of("cache", cache.settings().name());
        gauge(
                "pathseal.rpki.cache.up",
                "1 if the cache is in sync",
                feed.caches(),
                name,
                cache -> cache.status().state() == CacheStatus.State.SYNCED ? 1 : 0);
        gauge(
                "pathseal.rpki.cache.age.seconds",
                "Since the cache last confirmed its data",
                feed.caches().stream()
                        .filter(cache -> cache.status().data() != null)
                        .toList(),
                name,
                cache -> Duration.between(cache.confirmed(), daemon.about().now())
                        .toSeconds());
    }

    private <T> void gauge(
            String name, String help, Collection<T> subjects, Function<T, Tags> tags, ToLongFunction<T> value) {
        List<MultiGauge.Row<?>> rows = new ArrayList<>();
        subjects.forEach(subject -> rows.add(MultiGauge.Row.of(tags.apply(subject), value.applyAsLong(subject))));
        gauges.computeIfAbsent(
                        name, key -> MultiGauge.builder(name).description(help).register(registry))
                .register(rows, true);
    }

    private <T> void counter(String name, String help, T subject, ToLongFunction<T> value) {
        FunctionCounter.builder(name, subject, current -> (double) value.applyAsLong(current))
                .description(help)
                .register(registry);
    }

    void close() {
        registry.close();
    }
}
