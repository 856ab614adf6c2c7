package org.pathseal.drafts.common;

import java.util.concurrent.atomic.LongAdder;
import org.pathseal.bgp.session.LogBudget;
import org.pathseal.bgp.session.Session;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts and logs the messages of one protocol that could not be read. */
public final class Malformed {
    private static final Logger LOG = LoggerFactory.getLogger(Malformed.class);

    private final String protocol;
    private final LogBudget budget = new LogBudget();
    private final LongAdder count = new LongAdder();

    public Malformed(String protocol) {
        this.protocol = protocol;
    }

    public void report(Session session, String cause) {
        count.increment();
        if (budget.allows()) {
            LOG.warn(
                    "neighbor {}: a malformed {} message is ignored: {}",
                    session.peer().name(),
                    protocol,
                    Text.printable(cause));
        }
    }

    /** Handles a message on the worker's thread, and then lets the session send more. */
    public void guard(Worker worker, Session session, Runnable handling) {
        worker.execute(
                () -> {
                    try {
                        handling.run();
                    } catch (BadInputException e) {
                        report(session, String.valueOf(e.getMessage()));
                    }
                },
                session::consumed);
    }

    public long count() {
        return count.sum();
    }
}
