package org.pathseal.benchmarks.exchange;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/** One contender through the phases of one workload. A phase that ends with a wrong table has no time: the run fails. */
final class Run {
    private static final Duration LIMIT = Duration.ofMinutes(60);
    /** This long without an UPDATE or work, a server is taken to be finished. */
    private static final long GIVE_UP_NANOS = TimeUnit.SECONDS.toNanos(45);

    /** What is measured, with its heading. */
    enum Figure {
        RPKI_LOAD("RPKI load, s"),
        CONVERGE("Converge, s"),
        ROA_CHANGE("ROA change, s"),
        MEMBER_LOSS("Member loss, s"),
        MEMORY("Peak memory, MiB");

        final String heading;

        Figure(String heading) {
            this.heading = heading;
        }
    }

    private interface Trigger {
        void pull() throws IOException;
    }

    private final Scenario scenario;
    private final Tables tables;
    private final Members members;
    private final Server server;

    private Run(Scenario scenario, Tables tables, Members members, Server server) {
        this.scenario = scenario;
        this.tables = tables;
        this.members = members;
        this.server = server;
    }

    static Map<Figure, Double> measure(Scenario scenario, Callable<Server> start) throws Exception {
        Tables tables = new Tables(scenario);
        List<byte[]> announcements = announcements(scenario);
        warmUpGenerator(scenario, announcements);
        try (Cache cache = new Cache(scenario);
                Members members = new Members(tables);
                Server server = start.call()) {
            return new Run(scenario, tables, members, server).phases(cache, announcements);
        }
    }

    private Map<Figure, Double> phases(Cache cache, List<byte[]> announcements) throws IOException {
        Map<Figure, Double> figures = new EnumMap<>(Figure.class);
        Workload workload = scenario.workload;
        serveUntil(
                () -> server.isQuiet()
                        && (cache.hasDelivered() || !workload.realistic)
                        && System.nanoTime() - cache.loadStartedNanos() > 2e9,
                "start");
        if (workload.realistic) {
            figures.put(Figure.RPKI_LOAD, (server.busyAtNanos() - cache.loadStartedNanos()) / 1e9);
        }
        for (int member = 0; member < workload.members; member++) {
            members.connect(member);
        }
        serveUntil(() -> members.established() == workload.members && server.isQuiet(), "bring up the sessions");
        figures.put(Figure.CONVERGE, phase(() -> {
            for (int member = 0; member < workload.members; member++) {
                members.send(member, announcements.get(member));
            }
        }));
        if (workload.realistic) {
            scenario.applyLaterRoas();
            figures.put(Figure.ROA_CHANGE, phase(cache::publishLaterRoas));
            scenario.lose(0);
            figures.put(Figure.MEMBER_LOSS, phase(() -> members.disconnect(0)));
        }
        figures.put(Figure.MEMORY, server.peakResidentMib());
        return figures;
    }

    /** The clock stops at the last UPDATE, provided that every table is right and stays so. */
    private double phase(Trigger trigger) throws IOException {
        tables.expect(scenario::isPresent);
        Duration cpuBefore = server.cpu();
        long messagesBefore = tables.messages();
        long start = System.nanoTime();
        trigger.pull();
        LongSupplier silence = () -> System.nanoTime() - Math.max(start, members.lastUpdateNanos());
        serveUntil(
                () -> silence.getAsLong() > 1e9
                        && server.isQuiet()
                        && (tables.wrong() == 0 || silence.getAsLong() > GIVE_UP_NANOS),
                "converge");
        if (tables.wrong() != 0) {
            throw new IllegalStateException("the members' tables ended with " + tables.wrong() + " wrong entries");
        }
        double seconds = (members.lastUpdateNanos() - start) / 1e9;
        System.err.printf(
                Locale.ROOT,
                "  %.2f s, %,d UPDATEs, %.2f s of server CPU%n",
                seconds,
                tables.messages() - messagesBefore,
                server.cpu().minus(cpuBefore).toMillis() / 1e3);
        return seconds;
    }

    private static List<byte[]> announcements(Scenario scenario) {
        List<ByteArrayOutputStream> streams = Stream.generate(ByteArrayOutputStream::new)
                .limit(scenario.workload.members)
                .toList();
        for (Scenario.Block block : scenario.blocks) {
            streams.get(block.owner()).writeBytes(Bgp.update(block, false));
            if (block.secondOwner() != Scenario.NOBODY) {
                streams.get(block.secondOwner()).writeBytes(Bgp.update(block, true));
            }
        }
        streams.forEach(stream -> stream.writeBytes(Bgp.endOfRib()));
        return streams.stream().map(ByteArrayOutputStream::toByteArray).toList();
    }

    /** So that the first contender does not pay for the generator's compilation. The server gets no warm-up. */
    private static void warmUpGenerator(Scenario scenario, List<byte[]> announcements) {
        Tables scratch = new Tables(scenario);
        for (byte[] stream : announcements) {
            for (int at = 0; at < stream.length; at += Tables.u16(stream, at + 16)) {
                scratch.update(0, stream, at, at + Tables.u16(stream, at + 16));
            }
        }
    }

    private void serveUntil(BooleanSupplier condition, String task) throws IOException {
        if (!members.serveUntil(condition, LIMIT)) {
            throw new IllegalStateException("the server did not " + task + " in " + LIMIT.toMinutes() + " minutes");
        }
    }
}
