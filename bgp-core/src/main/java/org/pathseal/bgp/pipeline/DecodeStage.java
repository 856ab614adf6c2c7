package org.pathseal.bgp.pipeline;

import java.util.Arrays;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.Notification;
import org.pathseal.bgp.wire.ProtocolException;
import org.pathseal.bgp.wire.Update;
import org.pathseal.bgp.wire.UpdateDecoder;

/** Stage 1: turns messages into routes, with the syntax checks of RFC 7606. */
final class DecodeStage implements Stage.Work {
    private final UpdateDecoder decoder = new UpdateDecoder();

    @Override
    public void handle(Event event) {
        if (!(event instanceof Event.Updates updates)) {
            return;
        }
        byte[] bytes = updates.messages;
        try {
            for (int at = 0; at < bytes.length; at += Messages.length(bytes, at)) {
                decode(updates, at);
            }
        } catch (ProtocolException e) {
            updates.fatal = e;
        } catch (RuntimeException e) {
            Faults.report("decoding an UPDATE from " + updates.session.peer().name(), e);
            updates.fatal = new ProtocolException(Notification.CEASE, "internal error");
        }
    }

    private void decode(Event.Updates into, int at) throws ProtocolException {
        Session session = into.session;
        Update update = decoder.decode(
                into.messages,
                at,
                session.negotiated().inbound(),
                session.peer().relation());
        into.count++;
        if (!update.withdrawn().isEmpty()) {
            into.items.add(new Event.Withdrawn(update.withdrawn()));
        }
        if (update.fault() != null) {
            byte[] message = Arrays.copyOfRange(into.messages, at, at + Messages.length(into.messages, at));
            into.items.add(new Event.Malformed(update.refused(), update.fault(), message));
        }
        for (Update.Reach reach : update.announced()) {
            into.items.add(new Event.Announced(
                    reach.attributes(), reach.nlri(), new int[reach.nlri().size()]));
        }
    }
}
