package org.pathseal.cli;

import static java.util.Objects.requireNonNull;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** This JVM's heap under the serial collector. */
record SerialHeap(
        MemoryPoolMXBean old, GarbageCollectorMXBean young, GarbageCollectorMXBean full, HotSpotDiagnosticMXBean flags)
        implements HeapKeeper.Heap {
    private static final String MIN_FREE = "MinHeapFreeRatio";
    private static final String MAX_FREE = "MaxHeapFreeRatio";
    private static final String PERCENT_FREE = "15";

    /** Empty under any other collector. */
    static Optional<HeapKeeper.Heap> find() {
        Map<String, GarbageCollectorMXBean> collectors = ManagementFactory.getGarbageCollectorMXBeans().stream()
                .collect(Collectors.toMap(GarbageCollectorMXBean::getName, collector -> collector));
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getName().equals("Tenured Gen")
                        && collectors.keySet().containsAll(List.of("Copy", "MarkSweepCompact")))
                .findFirst()
                .map(old -> new SerialHeap(
                        old,
                        requireNonNull(collectors.get("Copy")),
                        requireNonNull(collectors.get("MarkSweepCompact")),
                        ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)));
    }

    @Override
    public long oldOctets() {
        return old.getUsage().getUsed();
    }

    @Override
    public long youngCollections() {
        return young.getCollectionCount();
    }

    @Override
    public long fullCollections() {
        return full.getCollectionCount();
    }

    @Override
    public long fullCollectionNanos() {
        return TimeUnit.MILLISECONDS.toNanos(full.getCollectionTime());
    }

    /**
     * The margin of free heap is small for this collection alone. Before Java 23 the heap grows only at a full collection,
     * so a small margin at all times would mean many more of those while a table fills.
     */
    @Override
    public void collect() {
        String minFree = flags.getVMOption(MIN_FREE).getValue();
        String maxFree = flags.getVMOption(MAX_FREE).getValue();
        setMargin(PERCENT_FREE, PERCENT_FREE);
        System.gc();
        setMargin(minFree, maxFree);
    }

    /** The JVM refuses a least margin above the greatest, even for a moment. */
    private void setMargin(String least, String greatest) {
        flags.setVMOption(MIN_FREE, "0");
        flags.setVMOption(MAX_FREE, greatest);
        flags.setVMOption(MIN_FREE, least);
    }
}
