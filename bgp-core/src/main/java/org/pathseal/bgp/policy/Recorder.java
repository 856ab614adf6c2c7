package org.pathseal.bgp.policy;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Listens to the code that decides, so that {@code explain} can never tell another story than the decision. */
public final class Recorder {
    /** Ignores everything. Ask {@link #isOn} before building a note. */
    public static final Recorder OFF = new Recorder(false);

    /** One finding, under the name of the check or stage that made it. */
    public record Note(String topic, String text, @Nullable Hop hop) {
        public Note(String topic, String text) {
            this(topic, text, null);
        }
    }

    /** What a check says about the step from one AS of a path to the next. */
    public record Hop(int from, int to, Verdict verdict) {}

    /** A path can have 16,000 hops, and the note on each is fifty times its size. */
    private static final int MAX_HOPS = 256;

    private final boolean on;
    private final List<Note> notes = new ArrayList<>();
    private int hops;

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

    /** Of very many hops in a row, the last is kept too, since that is where a check ends if it fails. */
    public void note(String topic, String text, Hop hop) {
        if (!on) {
            return;
        }
        Note last = notes.isEmpty() ? null : notes.get(notes.size() - 1);
        hops = last != null && last.hop() != null && last.topic().equals(topic) ? hops + 1 : 1;
        if (hops > MAX_HOPS) {
            notes.subList(notes.size() - 2, notes.size()).clear();
            notes.add(new Note(topic, (hops - MAX_HOPS + 1) + " hops are left out here"));
        }
        notes.add(new Note(topic, text, hop));
    }

    public List<Note> notes() {
        return List.copyOf(notes);
    }
}
