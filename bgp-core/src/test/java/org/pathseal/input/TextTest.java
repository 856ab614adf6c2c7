package org.pathseal.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.ConnectException;
import java.net.NoRouteToHostException;
import org.junit.jupiter.api.Test;
import org.pathseal.input.internal.Plural;

class TextTest {
    /** The messages are those that Netty makes. */
    @Test
    void aFailedConnectionHasItsCauseWithoutTheCallOrTheAddress() {
        assertThat(Text.cause(new NoRouteToHostException("null: /192.0.2.10:179")))
                .isEqualTo("No route to host");
        assertThat(Text.cause(new ConnectException("finishConnect(..) failed: Connection refused: /192.0.2.10:179")))
                .isEqualTo("Connection refused");
    }

    @Test
    void onlyOneIsSingular() {
        assertThat(Plural.of(0, "router key")).isEqualTo("0 router keys");
        assertThat(Plural.of(1, "router key")).isEqualTo("1 router key");
        assertThat(Plural.of(1, "prefix", "prefixes")).isEqualTo("1 prefix");
        assertThat(Plural.of(1001, "prefix", "prefixes")).isEqualTo("1001 prefixes");
    }
}
