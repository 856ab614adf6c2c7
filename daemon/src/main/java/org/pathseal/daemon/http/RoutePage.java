package org.pathseal.daemon.http;

import java.util.function.Consumer;
import org.pathseal.bgp.pipeline.PathView;
import org.pathseal.bgp.pipeline.RouteQuery;
import org.pathseal.daemon.control.Running;

/** A stretch of the routes that a query finds. The search ends with the stretch. */
final class RoutePage {
    private static final class Full extends RuntimeException {
        Full() {
            super(null, null, false, false);
        }
    }

    private final long first;
    private final long end;
    private long seen;

    /** Pages count from 1. */
    RoutePage(int page, int size) {
        this.first = (page - 1L) * size;
        this.end = first + size;
    }

    /** Returns true if more routes follow. */
    boolean read(Running daemon, RouteQuery query, Response response, Consumer<PathView> reader) {
        try {
            daemon.speaker().inspector().yielding().routes(query, paths -> {
                response.checkWanted();
                for (PathView path : paths) {
                    if (seen == end) {
                        throw new Full();
                    }
                    if (seen++ >= first) {
                        reader.accept(path);
                    }
                }
            });
            return false;
        } catch (Full full) {
            return true;
        }
    }
}
