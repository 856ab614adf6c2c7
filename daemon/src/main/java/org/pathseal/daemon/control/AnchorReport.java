package org.pathseal.daemon.control;

import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.rpki.validation.AnchorResult;
import org.pathseal.rtr.data.RpkiData;

/** Our own validation as JSON. */
final class AnchorReport {
    private AnchorReport() {}

    static List<Json> anchors(Running daemon) {
        return names(daemon).stream()
                .map(name -> daemon.relyingParty().results().stream()
                        .filter(result -> result.name().equals(name))
                        .findFirst()
                        .map(result -> anchor(result, daemon.about()))
                        .orElseGet(() -> StatusReport.counts(RpkiData.EMPTY)
                                .put("name", name)
                                .put("state", "validating")))
                .toList();
    }

    private static Json anchor(AnchorResult result, Running.About about) {
        return StatusReport.counts(result.data())
                .put("name", result.name())
                .put("state", result.isValid() ? "valid" : "failed")
                .put("age_seconds", StatusReport.secondsSince(result.validated(), about))
                .put("objects", result.objects())
                .put("rejections", result.rejections())
                .put("warnings", result.warnings())
                .put(
                        "key_rolls_at",
                        result.rollsAt()
                                .map(time -> time.truncatedTo(ChronoUnit.SECONDS))
                                .orElse(null))
                .put("error", result.isValid() ? null : result.error());
    }

    static Stream<Json> problems(Running daemon) {
        requireAnchors(daemon);
        return daemon.relyingParty().results().stream()
                .flatMap(result -> result.problems().stream()
                        .map(problem -> Json.object()
                                .put("trust_anchor", result.name())
                                .put("uri", problem.uri())
                                .put("rejected", problem.rejected())
                                .put("reason", problem.reason())));
    }

    static Json refresh(Running daemon) {
        requireAnchors(daemon);
        daemon.relyingParty().refresh();
        return Json.object().put("trust_anchors", names(daemon));
    }

    private static Set<String> names(Running daemon) {
        return daemon.settings()
                .rpki()
                .validation()
                .map(settings -> settings.anchors().keySet())
                .orElse(Set.of());
    }

    private static void requireAnchors(Running daemon) {
        if (names(daemon).isEmpty()) {
            throw new BadInputException("the daemon does not validate by itself; see rpki.trust-anchors");
        }
    }
}
