package org.pathseal.drafts.dns;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.drafts.common.Cursor;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.xbill.DNS.DClass;
import org.xbill.DNS.ExtendedFlags;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.RRSIGRecord;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.SOARecord;
import org.xbill.DNS.Section;
import org.xbill.DNS.SimpleResolver;

/** The algorithm of section 4, asked of validating resolvers in turn until one gives authenticated answers. */
public final class Lookup {
    private static final int PAYLOAD_OCTETS = 1232;
    private static final int MAX_ORIGINS = 256;

    private final List<SimpleResolver> resolvers = new ArrayList<>();
    private final Clock clock;

    public Lookup(List<Endpoint> addresses, Duration timeout, Clock clock) {
        this.clock = clock;
        for (Endpoint address : addresses) {
            SimpleResolver resolver = new SimpleResolver(address.toSocketAddress());
            resolver.setEDNS(0, PAYLOAD_OCTETS, ExtendedFlags.DO, List.of());
            resolver.setTimeout(timeout);
            resolvers.add(resolver);
        }
    }

    /** It never completes with an exception: every failure is a finding that says nothing. */
    public CompletableFuture<Finding> find(Prefix prefix) {
        CompletableFuture<Finding> result = CompletableFuture.completedFuture(Finding.failed("no resolver is set"));
        for (SimpleResolver resolver : resolvers) {
            result = result.thenCompose(earlier -> earlier.lifetime().isPresent()
                            ? CompletableFuture.completedFuture(earlier)
                            : ask(resolver, Name.fromConstantString(CidrNames.of(prefix)), Sro.TYPE)
                                    .thenCompose(answer -> interpret(resolver, prefix, answer)))
                    .exceptionally(failure -> Finding.failed(describe(failure).intern()));
        }
        return result;
    }

    private static String describe(Throwable failure) {
        Throwable cause =
                failure instanceof CompletionException && failure.getCause() != null ? failure.getCause() : failure;
        return cause instanceof BadInputException ? Text.cause(cause) : "no resolver answers";
    }

    private static CompletableFuture<Message> ask(SimpleResolver resolver, Name name, int type) {
        return resolver.sendAsync(Message.newQuery(Record.newRecord(name, type, DClass.IN)))
                .toCompletableFuture()
                .thenApply(answer -> {
                    Cursor.require(
                            answer.getRcode() == Rcode.NOERROR || answer.getRcode() == Rcode.NXDOMAIN,
                            "the resolver answers " + Rcode.string(answer.getRcode()));
                    Cursor.require(answer.getHeader().getFlag(Flags.AD), "the answer is not authenticated by DNSSEC");
                    return answer;
                });
    }

    private CompletableFuture<Finding> interpret(SimpleResolver resolver, Prefix prefix, Message answer) {
        Instant now = clock.instant();
        List<Sro> records = data(answer, Sro.TYPE)
                .flatMap(data -> Sro.read(data).stream())
                .filter(sro -> sro.reaches(prefix))
                .toList();
        Duration lifetime = lifetime(answer, records.stream().map(Sro::activation), now);
        List<Integer> origins = records.stream()
                .filter(sro -> !now.isBefore(sro.activation()))
                .map(Sro::origin)
                .distinct()
                .sorted()
                .toList();
        Cursor.require(origins.size() <= MAX_ORIGINS, "it has more than " + MAX_ORIGINS + " SRO records");
        if (!origins.isEmpty()) {
            return CompletableFuture.completedFuture(new Finding(
                    origins,
                    false,
                    "SRO records allow " + origins.stream().map(Asn::format).collect(Collectors.joining(", ")),
                    Optional.of(lifetime)));
        }
        Name apex = apex(answer);
        String noRecord = records.isEmpty() ? "no SRO record applies" : "no SRO record is active yet";
        return ask(resolver, apex, Sro.RLOCK_TYPE).thenApply(reply -> {
            List<Instant> locks = data(reply, Sro.RLOCK_TYPE)
                    .flatMap(data -> Sro.readLock(data).stream())
                    .toList();
            boolean locked = locks.stream().anyMatch(activation -> !now.isBefore(activation));
            String lock = locked
                    ? "has an RLOCK"
                    : locks.isEmpty() ? "has no RLOCK" : "has an RLOCK from " + Collections.min(locks);
            return new Finding(
                    List.of(),
                    locked,
                    (noRecord + ", and the zone " + apex + " " + lock).intern(),
                    Optional.of(Collections.min(List.of(lifetime, lifetime(reply, locks.stream(), now)))));
        });
    }

    private static Stream<byte[]> data(Message answer, int type) {
        return answer.getSection(Section.ANSWER).stream()
                .filter(record -> record.getType() == type)
                .map(Record::rdataToWireCanonical);
    }

    private static Stream<Record> records(Message answer) {
        return Stream.concat(answer.getSection(Section.ANSWER).stream(), answer.getSection(Section.AUTHORITY).stream());
    }

    /** An answer whose records are all to be ignored has no SOA, so there the signer tells the zone. */
    private static Name apex(Message answer) {
        Name asked = answer.getQuestion().getName();
        return records(answer)
                .flatMap(record -> record instanceof SOARecord
                        ? Stream.of(record.getName())
                        : record instanceof RRSIGRecord signature ? Stream.of(signature.getSigner()) : Stream.of())
                .filter(asked::subdomain)
                .max(Comparator.comparingInt(Name::labels))
                .orElseThrow(() -> new BadInputException("the answer does not name its zone"));
    }

    /** Until the first TTL ends (RFC 2308 for a denial), or a record becomes active. */
    private static Duration lifetime(Message answer, Stream<Instant> activations, Instant now) {
        return Stream.concat(
                        records(answer)
                                .map(record -> Duration.ofSeconds(
                                        record instanceof SOARecord soa
                                                ? Math.min(soa.getTTL(), soa.getMinimum())
                                                : record.getTTL())),
                        activations.filter(now::isBefore).map(activation -> Duration.between(now, activation)))
                .min(Comparator.naturalOrder())
                .orElse(Duration.ZERO);
    }
}
