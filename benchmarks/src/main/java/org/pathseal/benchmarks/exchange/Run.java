package org.pathseal.benchmarks.exchange;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.pathseal.benchmarks.Figures;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.Json;

/** One contender through the phases of one workload. A phase that ends with a wrong table has no time: the run fails. */
final class Run {
    private static final Duration LIMIT = Duration.ofMinutes(60);
    private static final Duration IDLE_PERIOD = Duration.ofSeconds(10);
    private static final int QUERIES = 300;

    /** This long without an UPDATE or work, a server is taken to be finished. */
    private static final long GIVE_UP_NANOS = TimeUnit.SECONDS.toNanos(45);

    private interface Trigger {
        void pull() throws IOException;
    }

    private final Map<Figure, Double> figures = new EnumMap<>(Figure.class);
    private final Scenario scenario;
    private final Tables tables;
    private final Transcript transcript;
    private final Members members;
    private final Server server;
    private final Path directory;

    private Run(
            Scenario scenario, Tables tables, Transcript transcript, Members members, Server server, Path directory) {
        this.scenario = scenario;
        this.tables = tables;
        this.transcript = transcript;
        this.members = members;
        this.server = server;
        this.directory = directory;
    }

    static Map<Figure, Double> measure(Contender contender, Scenario scenario, Path directory) throws IOException {
        Tables tables = new Tables(scenario);
        Transcript transcript = new Transcript(tables, scenario.members);
        List<byte[]> announcements = announcements(scenario);
        warmUpGenerator(transcript, announcements);
        try (Cache cache = new Cache(scenario);
                Members members = new Members(scenario, transcript);
                Server server = new Server(contender, scenario, directory)) {
            Run run = new Run(scenario, tables, transcript, members, server, directory);
            run.start(cache);
            run.phases(contender, cache, announcements);
            return run.figures;
        }
    }

    private void start(Cache cache) throws IOException {
        serveUntil(
                () -> server.isQuiet()
                        && (cache.hasDelivered() || !scenario.hasRpki())
                        && System.nanoTime() - cache.loadStartedNanos() > 2e9,
                "start");
        if (scenario.hasRpki()) {
            figures.put(Figure.RPKI_LOAD, (server.busyAtNanos() - cache.loadStartedNanos()) / 1e9);
        }
        for (int member = 0; member < scenario.announcers; member++) {
            members.connect(member);
        }
        serveUntil(() -> members.established() == scenario.announcers && server.isQuiet(), "bring up the sessions");
    }

    private void phases(Contender contender, Cache cache, List<byte[]> announcements) throws IOException {
        double seconds = phase(Figure.CONVERGE, () -> {
            for (int member = 0; member < scenario.announcers; member++) {
                members.send(member, announcements.get(member));
            }
        });
        figures.put(Figure.ROUTE_NANOS, seconds * 1e9 / (double) tables.routes());
        if (contender == Contender.RELAY) {
            return;
        }
        if (scenario.workload == Workload.LATE) {
            phase(Figure.LATE_JOINS, this::joinOneByOne);
        }
        if (scenario.hasRpki()) {
            scenario.applyLaterRoas();
            phase(Figure.ROA_CHANGE, cache::publishLaterRoas);
        }
        if (scenario.workload.isFiltered() && contender == Contender.PATHSEAL) {
            reloads();
        }
        if (scenario.hasRpki()) {
            scenario.setPresent(0, false);
            phase(Figure.MEMBER_LOSS, () -> members.disconnect(0));
        }
        figures.put(Figure.MEMORY, server.peakResidentMib());
        if (scenario.workload == Workload.EXCHANGE) {
            double[] delays = new Churn(scenario).run(members);
            figures.put(Figure.CHURN_MEDIAN, Figures.median(delays));
            figures.put(Figure.CHURN_TAIL, Figures.quantile(delays, 0.99));
            idle();
        }
        if (scenario.workload == Workload.EXCHANGE && contender == Contender.PATHSEAL) {
            queries();
        }
    }

    private void joinOneByOne() throws IOException {
        for (int member = scenario.announcers; member < scenario.members; member++) {
            int late = member;
            scenario.setPresent(late, true);
            members.connect(late);
            serveUntil(() -> members.hasTable(late), "send a late member its table");
        }
    }

    /** The first reload would pay for compiling the reader of the configuration, so it does not count. */
    private void reloads() throws IOException {
        ControlClient control = new ControlClient(directory.resolve("control.sock"));
        Trigger reload = () -> control.one(ControlClient.request("reload"));
        reload.pull();
        phase(Figure.RELOAD_SAME, reload);
        for (int member : new int[] {scenario.announcers / 2, 0}) {
            scenario.halveList(member);
            PathsealConfiguration.writeLists(scenario, member, directory);
            phase(member == 0 ? Figure.RELOAD_LARGE : Figure.RELOAD_SMALL, reload);
        }
    }

    private void idle() throws IOException {
        serveUntil(server::isQuiet, "come to rest");
        Duration before = server.cpu();
        long start = System.nanoTime();
        serveUntil(() -> System.nanoTime() - start > IDLE_PERIOD.toNanos(), "idle");
        figures.put(
                Figure.IDLE,
                100.0 * (double) server.cpu().minus(before).toNanos() / (double) (System.nanoTime() - start));
    }

    /** The daemon's IPv6 table is empty, so one process answers both, in turns. */
    private void queries() {
        ControlClient control = new ControlClient(directory.resolve("control.sock"));
        double[][] millis = new double[2][QUERIES];
        for (int query = 0; query < 2 * QUERIES; query++) {
            Json request = ControlClient.request("show routes")
                    .put("prefix", Scenario.prefix(scenario.prefixes + query / 2, query % 2 == 0));
            long start = System.nanoTime();
            if (control.list(request).size() != query % 2) {
                throw new IllegalStateException("the wrong answer to " + request);
            }
            millis[query % 2][query / 2] = (double) (System.nanoTime() - start) / 1e6;
        }
        figures.put(Figure.QUERY_EMPTY, Figures.median(millis[0]));
        figures.put(Figure.QUERY_FULL, Figures.median(millis[1]));
    }

    /** The clock stops at the last UPDATE, provided that every table is then right and the server at rest. */
    private double phase(Figure figure, Trigger trigger) throws IOException {
        Duration cpuBefore = server.cpu();
        long ownCpuBefore = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        long messagesBefore = transcript.messages();
        long start = System.nanoTime();
        trigger.pull();
        long triggered = System.nanoTime();
        LongSupplier silence = () -> System.nanoTime() - Math.max(triggered, members.lastUpdateNanos());
        serveUntil(() -> server.isQuiet() && silence.getAsLong() > 1e9, "converge");
        long ownCpu = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - ownCpuBefore;
        transcript.replay();
        for (long wrong = tables.wrong(); wrong > 0; wrong = tables.wrong()) {
            long seen = transcript.messages();
            serveUntil(
                    () -> server.isQuiet()
                            && silence.getAsLong() > (transcript.messages() > seen ? 1e9 : GIVE_UP_NANOS),
                    "converge");
            if (transcript.messages() == seen) {
                throw new IllegalStateException("the members' tables ended with " + wrong + " wrong entries");
            }
            transcript.replay();
        }
        double seconds = (double) (Math.max(triggered, members.lastPromptUpdateNanos()) - start) / 1e9;
        System.err.printf(
                Locale.ROOT,
                "  %-26s %7.2f; %,d UPDATEs; processor time %.2f s for the server, %.2f s for the generator%n",
                figure.heading,
                seconds,
                transcript.messages() - messagesBefore,
                server.cpu().minus(cpuBefore).toMillis() / 1e3,
                (double) ownCpu / 1e9);
        figures.put(figure, seconds);
        return seconds;
    }

    private static List<byte[]> announcements(Scenario scenario) {
        List<ByteArrayOutputStream> streams = Stream.generate(ByteArrayOutputStream::new)
                .limit(scenario.announcers)
                .toList();
        for (Scenario.Block block : scenario.blocks) {
            streams.get(block.owner()).writeBytes(Bgp.update(block, false, scenario.v6));
            if (block.secondOwner() != Scenario.NOBODY) {
                streams.get(block.secondOwner()).writeBytes(Bgp.update(block, true, scenario.v6));
            }
        }
        streams.forEach(stream -> stream.writeBytes(Bgp.endOfRib(scenario.v6)));
        return streams.stream().map(ByteArrayOutputStream::toByteArray).toList();
    }

    /** So that the first contender does not pay for the generator's compilation. The server gets no warm-up. */
    private static void warmUpGenerator(Transcript transcript, List<byte[]> announcements) {
        for (byte[] stream : announcements) {
            ByteBuffer bytes = ByteBuffer.allocateDirect(stream.length).put(stream);
            for (int round = 0; round < 4; round++) {
                for (int at = 0; at < stream.length; ) {
                    at = transcript.take(0, bytes.limit(stream.length).limit(Math.min(stream.length, at + 8192)), at);
                }
            }
        }
        transcript.clear();
    }

    private void serveUntil(BooleanSupplier condition, String task) throws IOException {
        for (long start = System.nanoTime(); !condition.getAsBoolean(); members.serve(25)) {
            if (System.nanoTime() - start > LIMIT.toNanos()) {
                throw new IllegalStateException("the server did not " + task + " in " + LIMIT.toMinutes() + " minutes");
            }
        }
    }
}
