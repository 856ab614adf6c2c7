package org.pathseal.bgp.session;

import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.wire.RouteRefresh;
import org.pathseal.input.Text;
import org.pathseal.testing.ManualScheduler;
import org.pathseal.testing.Wire;

/** A neighbour with a clock and sockets that a test works by hand. We are AS 64500 with the identifier 192.0.2.100. */
final class Bench implements Neighbor.Host, SessionListener {
    static final byte[] KEEPALIVE = Wire.message(4, "");

    final ManualScheduler clock = new ManualScheduler();
    final List<String> events = new ArrayList<>();
    final List<Consumer<Link>> dials = new ArrayList<>();
    final List<Consumer<String>> dialFailures = new ArrayList<>();
    final Neighbor neighbor;

    Bench(SessionSettings settings) {
        neighbor = new Neighbor(settings.addresses().address(), settings, clock, this, this);
        neighbor.enable();
    }

    static SessionSettings settings(Offer.Restart restart, Offer.Feature... features) {
        Set<Offer.Feature> offered = EnumSet.of(Offer.Feature.FOUR_OCTET_AS, features);
        return new SessionSettings(
                "alpha",
                Prefix.parse("192.0.2.9/32"),
                64501,
                new Offer(
                        64500,
                        64500,
                        IpAddress.parse("192.0.2.100").v4Bits(),
                        90,
                        Relation.CUSTOMER,
                        Set.of(Family.IPV4),
                        offered,
                        restart),
                new Transport(179, null, 1, false, ""),
                false,
                false,
                new SessionSettings.Conduct(
                        true,
                        false,
                        Duration.ofSeconds(30),
                        Duration.ofSeconds(480),
                        Duration.ofSeconds(180),
                        Duration.ofSeconds(900),
                        1));
    }

    static byte[] open(String routerId, String moreCapabilities) {
        return Wire.open(64501, 90, routerId, Wire.usualCapabilities(64501) + moreCapabilities);
    }

    FakeLink incoming() {
        FakeLink link = new FakeLink();
        neighbor.accept(link);
        return link;
    }

    FakeLink outgoing() {
        FakeLink link = new FakeLink();
        dials.get(dials.size() - 1).accept(link);
        return link;
    }

    FakeLink establish(String moreCapabilities) {
        return incoming().receive(open("192.0.2.9", moreCapabilities)).receive(KEEPALIVE);
    }

    State state() {
        return neighbor.status().state();
    }

    /** The events since the last call. */
    List<String> take() {
        List<String> taken = List.copyOf(events);
        events.clear();
        return taken;
    }

    @Override
    public void dial(Neighbor from, Consumer<Link> connected, Consumer<String> failed) {
        dials.add(connected);
        dialFailures.add(failed);
    }

    @Override
    public boolean isRestarting() {
        return false;
    }

    @Override
    public void retire(Neighbor retired) {
        events.add("retire");
    }

    @Override
    public void up(Session session) {
        events.add("up");
    }

    @Override
    public void updates(Session session, byte[] messages) {
        events.add("updates " + messages.length);
    }

    @Override
    public void endOfRib(Session session, Family family) {
        session.consumed();
    }

    @Override
    public void refresh(Session session, RouteRefresh message) {
        session.consumed();
    }

    @Override
    public void down(Session session) {
        events.add("down");
    }

    @Override
    public void age(IpAddress address, Family family, Aging step) {
        events.add(Text.label(step));
    }

    static final class FakeLink implements Link {
        final List<byte[]> sent = new ArrayList<>();
        Connection connection;
        /** The body of the NOTIFICATION with which it was closed, empty for none, or null while it is open. */
        String farewell;

        boolean reading = true;
        boolean blocked;

        FakeLink receive(byte[] bytes) {
            connection.received(bytes);
            return this;
        }

        long keepalives() {
            return sent.stream().filter(message -> message[18] == 4).count();
        }

        @Override
        public Endpoint local() {
            return Endpoint.parse("192.0.2.100", 179);
        }

        @Override
        public Endpoint remote() {
            return Endpoint.parse("192.0.2.200", 40000);
        }

        @Override
        public void attach(Connection attached) {
            connection = attached;
        }

        @Override
        public void send(byte[] message) {
            sent.add(message);
            connection.sent();
        }

        @Override
        public boolean isBlocked() {
            return blocked;
        }

        @Override
        public Outbox outbox() {
            return new Outbox(() -> {});
        }

        @Override
        public void setReading(boolean now) {
            reading = now;
        }

        @Override
        public void close(byte[] lastMessage) {
            farewell = lastMessage.length == 0 ? "" : Wire.hex(lastMessage).substring(38);
        }
    }
}
