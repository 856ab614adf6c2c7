package org.pathseal.bgp.values;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.input.BadInputException;
import org.pathseal.testing.Wire;

class ValueTextTest {
    @ParameterizedTest
    @CsvSource({
        "192.0.2.1, 192.0.2.1",
        "2001:0DB8:0:0:0:0:0:1, 2001:db8::1",
        "2001:db8:0:0:1:0:0:1, 2001:db8::1:0:0:1",
        "2001:db8:0:1:1:1:1:1, 2001:db8:0:1:1:1:1:1",
        "2001:0:0:1:0:0:0:1, 2001:0:0:1::1",
        "::, ::",
        "1::, 1::",
        "::ffff:c000:201, ::ffff:192.0.2.1",
        "64:ff9b::192.0.2.1, 64:ff9b::c000:201"
    })
    void addressesAreWrittenAsRfc5952Says(String typed, String written) {
        assertThat(IpAddress.parse(typed)).hasToString(written);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "1.2.3",
                "1.2.3.256",
                "1.2.3.4.5",
                "010.1.1.1",
                "example.net",
                ":::",
                "1::2::3",
                "1:2:3:4:5:6:7",
                "1:2:3:4::5:6:7:8",
                "12345::",
                "1.2.3.4::"
            })
    void otherTextIsNoAddress(String typed) {
        assertThatThrownBy(() -> IpAddress.parse(typed)).isInstanceOf(BadInputException.class);
    }

    @Property(seed = "1", tries = 300)
    void addressesAgreeWithTheJdk(@ForAll long high, @ForAll long low) throws UnknownHostException {
        IpAddress address = new IpAddress(Family.IPV6, high | 1L << 61, low);
        assertThat(IpAddress.of(InetAddress.getByName(address.toString()))).isEqualTo(address);
        assertThat(IpAddress.parse(address.toInet().getHostAddress())).isEqualTo(address);
    }

    @Test
    void hostBitsAreAnErrorAndNotACleanUp() {
        assertThatThrownBy(() -> Prefix.parse("192.0.2.1/24"))
                .hasMessage("'192.0.2.1/24' has host bits set; the prefix is 192.0.2.0/24");
        assertThatThrownBy(() -> Prefix.parse("192.0.2.0/33")).hasMessageContaining("from 0 to 32");
    }

    @ParameterizedTest
    @CsvSource({
        "64500, 64500",
        "AS64500, 64500",
        "as 7, 7",
        "1.10, 65546",
        "AS65535.65535, 4294967295",
        "4294967295, 4294967295"
    })
    void asNumbersAreReadAsPeopleTypeThem(String typed, long value) {
        assertThat(Integer.toUnsignedLong(Asn.parse(typed))).isEqualTo(value);
    }

    @ParameterizedTest
    @ValueSource(strings = {"4294967296", "-1", "1.65536", "1.", "AS", "1e3"})
    void otherTextIsNoAsNumber(String typed) {
        assertThatThrownBy(() -> Asn.parse(typed)).isInstanceOf(BadInputException.class);
    }

    @ParameterizedTest
    @CsvSource({
        "64500:1, c00804fbf40001",
        "4200000000:1:2, c0200cfa56ea000000000100000002",
        "rt:64500:70000, c010080002fbf400011170",
        "ro:192.0.2.1:5, c010080103c00002010005",
        "rt:4200000000:5, c010080202fa56ea000005",
        "0x4300000000000002, c010084300000000000002"
    })
    void communitiesPairTheirTextAndBytes(String text, String attribute) {
        assertThat(Wire.hex(Community.parse(text).addTo(Attributes.OWN).wire())).endsWith(attribute);
        assertThat(Community.parse(text)).hasToString(text);
    }

    @Test
    void aSetCountsOnceAndHasNoOrigin() {
        AsPath path = AsPath.parse("1 2 {3,4,5}");
        assertThat(path.length()).isEqualTo(3);
        assertThat(path.origin(64500)).isZero();
        assertThat(path.prepend(AsPath.CONFED_SEQUENCE, 65001, 1)).hasToString("(65001) 1 2 {3,4,5}");
    }

    @Test
    void aPathThatNeverLeftTheConfederationHasOurOrigin() {
        assertThat(AsPath.EMPTY.origin(64500)).isEqualTo(64500);
        assertThat(AsPath.EMPTY.prepend(AsPath.CONFED_SEQUENCE, 65001, 1).origin(64500))
                .isEqualTo(64500);
    }

    @Test
    void prependingToAFullSegmentStartsAnother() {
        AsPath path = AsPath.sequence(IntStream.rangeClosed(1, 255).toArray()).prepend(AsPath.SEQUENCE, 9, 1);
        assertThat(path.segments()).extracting(segment -> segment.asns().length).containsExactly(1, 255);
    }

    @Test
    void aRebuiltPathRepeatsByPCountAndLeavesOutZero() {
        List<SecurePath.Hop> hops = List.of(
                SecurePath.Hop.of(65001, 1, true),
                SecurePath.Hop.of(64500, 0, true),
                SecurePath.Hop.of(3, 0, false),
                SecurePath.Hop.of(2, 3, false),
                SecurePath.Hop.of(1, 1, false));
        assertThat(new SecurePath(hops, List.of()).toAsPath()).hasToString("(65001) 2 2 2 1");
    }

    @Test
    void aWholeNumberWithAPointIsNotTakenForAsdot() {
        assertThatThrownBy(() -> Asn.parse("13335.0"))
                .hasMessage("'13335.0' is ambiguous: write 13335, or AS13335.0 for asdot");
        assertThat(List.of(Asn.parse("1.0"), Asn.parse("AS300.0"), Asn.parse("300.1")))
                .containsExactly(65_536, 19_660_800, 19_660_801);
    }
}
