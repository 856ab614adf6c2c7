package org.pathseal.cli;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.drafts.dns.CidrNames;
import org.pathseal.drafts.dns.DnsValidator;
import org.pathseal.drafts.dns.Finding;
import org.pathseal.drafts.dns.Lookup;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.pathseal.rov.OriginValidator;

/** The reverse-DNS verdict for a command, which unlike the daemon can wait for the answer. */
record WaitingDnsValidator(List<Endpoint> resolvers, Instant at) implements Validator {
    private static final int DNS_PORT = 53;
    private static final Duration TIMEOUT = Duration.ofSeconds(3);

    /** An address or a name, with or without a port. */
    static List<Endpoint> addresses(String text) {
        Matcher named =
                Pattern.compile("([\\w.-]*[A-Za-z][\\w.-]*)(?::(\\d+))?").matcher(text.strip());
        if (!named.matches()) {
            return List.of(Endpoint.parse(text, DNS_PORT));
        }
        int port = named.group(2) == null ? DNS_PORT : (int) Text.number(named.group(2), 1, 65_535);
        try {
            return Stream.of(InetAddress.getAllByName(named.group(1)))
                    .map(address -> new Endpoint(IpAddress.of(address), port))
                    .toList();
        } catch (UnknownHostException e) {
            throw new BadInputException("the name " + Text.quote(named.group(1)) + " cannot be resolved");
        }
    }

    @Override
    public Check check() {
        return DnsValidator.CHECK;
    }

    @Override
    public Verdict judge(Announcement route, Recorder recorder) {
        Finding finding = new Lookup(resolvers, TIMEOUT, Clock.fixed(at, ZoneOffset.UTC))
                .find(route.prefix())
                .join();
        recorder.note(check().name(), CidrNames.of(route.prefix()) + ": " + finding.note());
        return finding.judge(OriginValidator.originOf(route));
    }
}
