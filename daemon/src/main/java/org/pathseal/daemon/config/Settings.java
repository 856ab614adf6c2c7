package org.pathseal.daemon.config;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.pathseal.bgp.SpeakerSettings;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Router;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.bgpsec.SigningKey;
import org.pathseal.bgpsec.ecdsa.Verification;
import org.pathseal.drafts.DraftSettings;
import org.pathseal.drafts.dns.DnsValidator;
import org.pathseal.rpki.validation.ValidationSettings;
import org.pathseal.rtr.FeedSettings;
import org.pathseal.rtr.protocol.RtrCache;
import org.pathseal.telemetry.bmp.BmpStation;
import org.pathseal.telemetry.mrt.MrtSettings;

/**
 * A whole configuration, checked.
 *
 * @param listensByDefault the file names no {@code listen}, so the speaker's addresses are ours to adapt
 * @param descriptions by neighbour entry
 * @param irr by neighbour entry
 * @param warnings what is legal but probably not meant
 * @param remembersDisabled a neighbour that the operator has disabled stays so after a restart, if there is a state directory
 */
public record Settings(
        SpeakerSettings speaker,
        boolean listensByDefault,
        Path controlSocket,
        Optional<Endpoint> http,
        Optional<Path> stateDir,
        Log log,
        Optional<MrtSettings> mrt,
        List<BmpStation.Settings> bmp,
        Duration deferralTime,
        Rpki rpki,
        DraftSettings drafts,
        Optional<SigningKey> key,
        Verification.Settings verification,
        Tags tags,
        Map<String, String> descriptions,
        Map<String, IrrSource> irr,
        List<String> warnings,
        boolean remembersDisabled) {
    /** With disabled neighbours remembered over a restart. */
    public Settings(
            SpeakerSettings speaker,
            boolean listensByDefault,
            Path controlSocket,
            Optional<Endpoint> http,
            Optional<Path> stateDir,
            Log log,
            Optional<MrtSettings> mrt,
            List<BmpStation.Settings> bmp,
            Duration deferralTime,
            Rpki rpki,
            DraftSettings drafts,
            Optional<SigningKey> key,
            Verification.Settings verification,
            Tags tags,
            Map<String, String> descriptions,
            Map<String, IrrSource> irr,
            List<String> warnings) {
        this(
                speaker,
                listensByDefault,
                controlSocket,
                http,
                stateDir,
                log,
                mrt,
                bmp,
                deferralTime,
                rpki,
                drafts,
                key,
                verification,
                tags,
                descriptions,
                irr,
                warnings,
                true);
    }
    /** Where RPKI data comes from, how long routes wait for it at the start, and where and how we serve it. */
    public record Rpki(
            FeedSettings feed,
            Optional<ValidationSettings> validation,
            Duration startupWait,
            Optional<Endpoint> serve,
            RtrCache.Settings serving) {}

    /** The least severe level that is logged, how, and how many lines a second of one kind; 0 is any number. */
    public record Log(Level level, Format format, int rateLimit) {}

    /** How a log line is written. */
    public enum Format {
        TEXT,
        JSON
    }

    /** How severe a log line is. */
    public enum Level {
        ERROR,
        WARN,
        INFO,
        DEBUG
    }

    /**
     * Reads a file, and the key that it names. RPKI and IRR files are not read here.
     *
     * @throws BadInputException naming the file, the line and the cause
     */
    public static Settings read(Path file) {
        return new SettingsReader(file, HostNetwork.read()).read();
    }

    /** These settings with further warnings, which the files that they name gave. */
    public Settings warningOf(List<String> more) {
        return new Settings(
                speaker,
                listensByDefault,
                controlSocket,
                http,
                stateDir,
                log,
                mrt,
                bmp,
                deferralTime,
                rpki,
                drafts,
                key,
                verification,
                tags,
                descriptions,
                irr,
                Stream.concat(warnings.stream(), more.stream()).toList(),
                remembersDisabled);
    }

    /** What the RPKI must hold for our signatures to verify. In a confederation we sign as both of our ASes. */
    public List<RouterKey> ownKeys() {
        return key.stream()
                .flatMap(own -> Stream.of(router().asn(), router().publicAsn())
                        .distinct()
                        .map(own::publicKey))
                .toList();
    }

    /** The checks whose verdicts are shown. */
    public List<Check> checks() {
        return Tags.POLICY_CHECKS.stream()
                .filter(check -> drafts.dns().isPresent() || !check.equals(DnsValidator.CHECK))
                .toList();
    }

    public Router router() {
        return speaker.routing().router();
    }
}
