package org.pathseal.bgp.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.testing.Wire;

class ControlMessagesTest {
    @Test
    void aFourOctetAsGoesInItsCapability() throws ProtocolException {
        byte[] message = Wire.message(1, "04 5ba0 005a c0000201 08 0206 4104 00030d40");
        Open open = Open.decode(message);
        assertThat(open.asn()).isEqualTo(200000);
        assertThat(open.encode()).isEqualTo(message);
    }

    @Test
    void extendedParametersAreReadAtAnyLengthAndWrittenWhenNeeded() throws ProtocolException {
        assertThat(Open.decode(Wire.message(1, "04 0001 005a c0000201 01 ff 0005 02 0002 0200"))
                        .has(Capability.ROUTE_REFRESH))
                .isTrue();
        Open large =
                new Open(1, 90, 1, List.of(new Capability(200, new byte[200]), new Capability(201, new byte[100])));
        assertThat(Wire.hex(large.encode()).substring(56)).startsWith("ffff0133020130c8c8");
        assertThat(Open.decode(large.encode()).values(201).get(0)).hasSize(100);
    }

    @ParameterizedTest
    @CsvSource({
        "03 0001 005a c0000201 00, 1",
        "04 0001 005a c0000201 02 0100, 4",
        "04 0001 005a c0000201 05 0200, 0",
        "04 0001 005a c0000201 04 0202 4104, 0",
        "04 0001 005a c0000201 05 0203 410100, 0"
    })
    void aMalformedOpenGetsItsSubcode(String body, int subcode) {
        assertThatThrownBy(() -> Open.decode(Wire.message(1, body)))
                .isInstanceOfSatisfying(
                        ProtocolException.class,
                        e -> assertThat(e.notification().subcode()).isEqualTo(subcode));
    }

    @ParameterizedTest
    @CsvSource({
        "0602 02 6869, 'administrative shutdown (6/2): \"hi\"'",
        "0609 0604 02 1b0a, 'hard reset: administrative reset (6/4): \"\\u001b\\u000a\"'",
        "0602 02 c080, 'administrative shutdown (6/2): a message that is not UTF-8'",
        "0602 09 68, 'administrative shutdown (6/2): a message that is cut short'",
        "030b, 'UPDATE error (3/11)'"
    })
    void aNotificationReadsAsHarmlessText(String body, String text) {
        assertThat(Notification.decode(Wire.message(3, body))).hasToString(text);
    }

    @Test
    void aShutdownMessageIsCountedInOctets() {
        assertThat(Notification.SHUTDOWN.saying("é").encode()).isEqualTo(Wire.message(3, "0602 02 c3a9"));
        assertThatThrownBy(() -> Notification.SHUTDOWN.saying("é".repeat(128))).hasMessageContaining("256 octets");
    }
}
