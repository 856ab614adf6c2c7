package org.pathseal.daemon.control;

import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.pathseal.bgp.session.NeighborStatus;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.drafts.Drafts;
import org.pathseal.drafts.diagnostics.Diagnostics;
import org.pathseal.drafts.dns.DnsValidator;
import org.pathseal.drafts.sobgp.Certificate;
import org.pathseal.drafts.sobgp.Sobgp;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.input.Text;

/** The commands and figures of the experimental protocols. */
record DraftCommands(Running daemon, Function<String, NeighborStatus> neighbors) {
    static Json status(Running daemon) {
        Drafts drafts = daemon.drafts();
        Json malformed = Json.object();
        drafts.malformed().forEach(malformed::put);
        return Json.object()
                .put("malformed", malformed)
                .put("dns_prefixes", drafts.dns().map(DnsValidator::prefixCount).orElse(null))
                .put(
                        "ov_signals",
                        drafts.signalling()
                                .map(signalling -> daemon.speaker().sessions().statuses().stream()
                                        .flatMap(neighbor -> signalling
                                                .counts(neighbor.address())
                                                .map(counts -> counts.put("neighbor", neighbor.name()))
                                                .stream())
                                        .toList())
                                .orElse(null));
    }

    Stream<Json> run(String command, Json request) {
        return switch (command) {
            case "show diagnostics" -> received(request.get("name").text());
            case "diagnostics query" ->
                Stream.of(query(
                        neighbors.apply(request.require("name").text()),
                        request.get("prefix").text()));
            case "sobgp list" ->
                Stream.of(Json.object()
                        .put("certificates", sobgp().certificates())
                        .put("received", sobgp().counts().put("malformed", sobgp().malformed())));
            case "sobgp load" -> Stream.of(load(request.require("certificate").text()));
            default -> Stream.of(request(neighbors.apply(request.require("name").text()), request));
        };
    }

    private Diagnostics diagnostics() {
        return daemon.drafts()
                .diagnostics()
                .orElseThrow(() -> new BadInputException("no neighbor has diagnostics = true"));
    }

    private Sobgp sobgp() {
        return daemon.drafts().sobgp().orElseThrow(() -> new BadInputException("no neighbor has sobgp = true"));
    }

    private static void requireAgreed(boolean agreed, NeighborStatus neighbor, String extension) {
        if (!agreed) {
            throw new BadInputException(neighbor.name() + " has no session that agreed on " + extension);
        }
    }

    /** One neighbour's reports are written out before the next one's are read. */
    private Stream<Json> received(String name) {
        Diagnostics diagnostics = diagnostics();
        Function<NeighborStatus, Optional<Json>> reports =
                neighbor -> diagnostics.received(neighbor.address()).map(json -> json.put("neighbor", neighbor.name()));
        if (name.isEmpty()) {
            return daemon.speaker().sessions().statuses().stream().map(reports).flatMap(Optional::stream);
        }
        NeighborStatus neighbor = neighbors.apply(name);
        Optional<Json> found = reports.apply(neighbor);
        requireAgreed(found.isPresent(), neighbor, Diagnostics.NAME);
        return found.stream();
    }

    private Json query(NeighborStatus neighbor, String text) {
        boolean exact = text.contains("/");
        Optional<Prefix> prefix = text.isEmpty()
                ? Optional.empty()
                : Optional.of(exact ? Prefix.parse(text) : Prefix.host(IpAddress.parse(text)));
        requireAgreed(
                diagnostics()
                        .query(
                                neighbor.address(),
                                prefix,
                                exact,
                                daemon.settings().router().id()),
                neighbor,
                Diagnostics.NAME);
        return Json.object().put("neighbor", neighbor.name());
    }

    private Json load(String hex) {
        if (!hex.matches("\\p{XDigit}*") || hex.length() % 2 != 0) {
            throw new BadInputException("the certificate is not in hexadecimal");
        }
        Certificate certificate = Certificate.decode(HexFormat.of().parseHex(hex));
        return certificate.describe().put("outcome", sobgp().load(certificate));
    }

    private Json request(NeighborStatus neighbor, Json fields) {
        org.pathseal.drafts.sobgp.Request request = new org.pathseal.drafts.sobgp.Request(
                Optional.of(fields.get("kind").text())
                        .filter(kind -> !kind.isEmpty())
                        .map(kind -> Text.choice(kind, Certificate.Kind.class)),
                fields.get("origins").texts().stream().map(Asn::parse).toList(),
                fields.get("signers").texts().stream().map(Asn::parse).toList(),
                fields.get("addresses").texts().stream().map(IpAddress::parse).toList(),
                List.of(),
                List.of());
        if (!request.isConsistent()) {
            throw new BadInputException("only a prefix-policy can be asked for by address");
        }
        requireAgreed(sobgp().request(neighbor.address(), request), neighbor, Sobgp.NAME);
        return Json.object().put("neighbor", neighbor.name());
    }
}
