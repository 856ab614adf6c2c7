package org.pathseal.rpki.objects;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.bouncycastle.asn1.DEROctetString;
import org.junit.jupiter.api.Test;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.rpki.lab.TestTree;
import org.pathseal.testing.Corpus;
import org.pathseal.testing.Requirements;

/** The input is an object, and then also the content of each kind of signed object, which a signature would otherwise guard. */
public class RpkiFuzzTest {
    private static final List<Map.Entry<String, Function<Envelope, RpkiObject>>> KINDS = List.of(
            Map.entry("roa/4DAr1VXnjh69GoQkxjmIQdkRVtQ.roa", Roa::of),
            Map.entry("mft/ripe-ncc-ta.mft", Manifest::of),
            Map.entry("aspa/AS1000.asa", AspaObject::of),
            Map.entry("tak/05F53BCE4DAA11EDB9AC0C5B9E174E93.tak", Tak::of));
    private static final Map<String, Envelope> ENVELOPES = new HashMap<>();

    private static byte[] real(String name) {
        return InputFiles.readBytes(Requirements.data("rpki/objects/" + name), 1 << 20);
    }

    public static List<byte[]> seeds() {
        return Stream.of(
                        KINDS.stream()
                                .flatMap(kind -> Stream.of(
                                        real(kind.getKey()),
                                        Envelope.read(real(kind.getKey()))
                                                .content()
                                                .getOctets())),
                        Stream.of(
                                        "tal/ripe.tal",
                                        "ta/ripe-ncc-ta.cer",
                                        "cer/Vr46VDCUfrRNL9yZAy4mxfEAspQ.cer",
                                        "cer/aaI5ikDRYL7nJH9kwrv4b80iIAI.cer")
                                .map(RpkiFuzzTest::real),
                        Stream.of(TestTree.someCrl()))
                .flatMap(Function.identity())
                .toList();
    }

    public static void fuzzerTestOneInput(byte[] input) {
        describe(() -> ObjectFiles.decode(input));
        for (Map.Entry<String, Function<Envelope, RpkiObject>> kind : KINDS) {
            Envelope real = ENVELOPES.computeIfAbsent(kind.getKey(), name -> Envelope.read(real(name)));
            describe(() ->
                    kind.getValue().apply(new Envelope(real.type(), new DEROctetString(input), real.certificate())));
        }
    }

    private static void describe(Supplier<RpkiObject> decoder) {
        try {
            assertThat(Der.guarded(decoder).describe().get("type").text()).isNotEmpty();
        } catch (BadInputException refused) {
            assertThat(refused.getMessage()).isNotEmpty().doesNotContain("\n", "\u001b");
        }
    }

    @Test
    void knownInputsFindNoFault() throws Exception {
        Corpus.replay(getClass(), seeds(), RpkiFuzzTest::fuzzerTestOneInput);
    }
}
