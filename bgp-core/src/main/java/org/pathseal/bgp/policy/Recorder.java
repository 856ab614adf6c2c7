package org.pathseal.bgp.policy;

import java.util.ArrayList;
import java.util.List;

/** Listens to the code that decides, so that {@code explain} can never tell another story than the decision. */
public final class Recorder {
    /** Ignores everything. Ask {@link #isOn} before building a note. */
    public static final Recorder OFF = new Recorder(false);

    /** One finding, under the name of the check or stage that made it. */
    public record Note(String topic, String text) {}

    private final boolean on;
    private final List<Note> notes = new ArrayList<>();

    private Recorder(boolean on) {
        this.on = on;
    }

    public static Recorder on() {
        return new Recorder(true);
    }

    public boolean isOn() {
        return on;
    }

    public void note(String topic, String text) {
        if (on) {
            notes.add(new Note(topic, text));
        }
    }

    public List<Note> notes() {
        return List.copyOf(notes);
    }
}
