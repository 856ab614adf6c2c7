package org.pathseal.bgpsec.ecdsa;

import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.pathseal.input.Text;

/** A speaker's verifier: the configured method behind a memory of what held. It takes no memory until it is used. */
public final class Verification implements Verifier {
    /** How signatures are verified. */
    public enum Method {
        /** Tables, with the Vector API where that is faster. */
        AUTO,
        SCALAR,
        BOUNCYCASTLE
    }

    /** The method, and the cap on the keys' tables. */
    public record Settings(Method method, long maxTableOctets) {
        public static final Settings DEFAULT = new Settings(Method.AUTO, 64L << 20);
    }

    private record Parts(Verifier verifier, VerifiedClaims memory) {}

    private final LongAdder verified = new LongAdder();
    private final LongAdder remembered = new LongAdder();
    private Settings settings = Settings.DEFAULT;
    private @Nullable Parts parts;

    public synchronized void configure(Settings next) {
        if (!next.equals(settings)) {
            settings = next;
            parts = null;
        }
    }

    @Override
    public boolean[] verify(List<Claim> claims) {
        if (claims.isEmpty()) {
            return new boolean[0];
        }
        Parts current = parts();
        return current.memory().verify(claims, unseen -> {
            verified.add(unseen.size());
            remembered.add((long) claims.size() - unseen.size());
            return current.verifier().verify(unseen);
        });
    }

    /** How many signatures were worked through. */
    public long verified() {
        return verified.sum();
    }

    /** How many were known to hold already. */
    public long remembered() {
        return remembered.sum();
    }

    public synchronized long tableOctets() {
        return parts != null && parts.verifier() instanceof TableVerifier tables ? tables.tableOctets() : 0;
    }

    /** {@code vector}, {@code scalar} or {@code bouncycastle}. */
    public synchronized String arithmetic() {
        if (settings.method() == Method.AUTO) {
            return Field.vector().filter(Field::isFast).isPresent() ? "vector" : "scalar";
        }
        return Text.label(settings.method());
    }

    private synchronized Parts parts() {
        if (parts == null) {
            Verifier verifier = settings.method() == Method.BOUNCYCASTLE
                    ? new LibraryVerifier()
                    : TableVerifier.of(settings.method() == Method.AUTO, settings.maxTableOctets());
            parts = new Parts(verifier, new VerifiedClaims());
        }
        return parts;
    }
}
