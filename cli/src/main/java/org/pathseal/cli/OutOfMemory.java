package org.pathseal.cli;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/**
 * Says how large the heap is, and how to raise it. A JVM whose heap is full cannot be trusted to run any more of our code, so
 * the launcher has it start this in a second JVM with the same heap options, and then exit.
 */
final class OutOfMemory {
    private OutOfMemory() {}

    public static void main(String[] args) {
        System.err.println("pathseal: " + advice());
    }

    static String advice() {
        // The serial collector leaves one of its small survivor spaces out of the size that it reports to programs.
        long mib = Long.parseLong(ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
                        .getVMOption("MaxHeapSize")
                        .getValue())
                >> 20;
        return "out of memory: the heap was " + mib + " MiB; to raise it, set PATHSEAL_JAVA_OPTS=-Xmx" + 2 * mib + "m";
    }
}
