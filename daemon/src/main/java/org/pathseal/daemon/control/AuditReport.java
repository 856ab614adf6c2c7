package org.pathseal.daemon.control;

import java.util.stream.Stream;
import org.pathseal.bgp.pipeline.RouteQuery;
import org.pathseal.input.Json;
import org.pathseal.rov.Audit;
import org.pathseal.rov.VrpTable;

/** Loose ROAs as JSON. */
public final class AuditReport {
    private AuditReport() {}

    public static Stream<Json> of(Audit audit, VrpTable vrps) {
        return audit.findings(vrps)
                .map(finding -> Json.object()
                        .put("prefix", finding.vrp().prefix())
                        .put("max_length", finding.vrp().maxLength())
                        .putUnsigned("asn", finding.vrp().asn())
                        .put("hijack", finding.subPrefix() ? "sub-prefix" : "unannounced")
                        .put("example", finding.example())
                        .put("minimal", finding.minimal()));
    }

    /** Over every path that the daemon holds, rejected ones too. */
    static Stream<Json> live(Running daemon) {
        Audit audit = new Audit();
        int ownAsn = daemon.settings().router().publicAsn();
        daemon.speaker()
                .inspector()
                .routes(
                        RouteQuery.ALL,
                        page -> page.forEach(path -> audit.add(
                                path.prefix(), path.attributes().path().origin(ownAsn))));
        return of(audit, daemon.rpki().merged().vrps());
    }
}
