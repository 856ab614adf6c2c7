package org.pathseal.bgp.wire;

/** A fault of the peer's that ends the session, with the NOTIFICATION that tells it so. */
public final class ProtocolException extends Exception {
    private final Notification notification;

    public ProtocolException(Notification notification, String cause) {
        super(cause, null, false, false);
        this.notification = notification;
    }

    public Notification notification() {
        return notification;
    }

    public String detail() {
        return String.valueOf(getMessage());
    }
}
