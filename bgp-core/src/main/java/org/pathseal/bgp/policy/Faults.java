package org.pathseal.bgp.policy;

import java.util.concurrent.atomic.LongAdder;
import org.pathseal.bgp.session.LogBudget;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Where our own bugs are reported when they cost only a route or a session. */
public final class Faults {
    private static final Logger LOG = LoggerFactory.getLogger(Faults.class);
    private static final LogBudget BUDGET = new LogBudget();
    private static final LongAdder COUNT = new LongAdder();

    private Faults() {}

    public static void report(String activity, Throwable fault) {
        COUNT.increment();
        if (BUDGET.allows()) {
            LOG.error("a fault in Pathseal while {}", activity, fault);
        }
    }

    public static long count() {
        return COUNT.sum();
    }
}
