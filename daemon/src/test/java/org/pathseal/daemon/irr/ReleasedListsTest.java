package org.pathseal.daemon.irr;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.pathseal.testing.Requirements;

/** The format pathseal-irr, in files that the release wrote. The paths only name the copies, and are never opened. */
class ReleasedListsTest {
    private final IrrStore store = new IrrStore(Requirements.projectFile("daemon/src/test/resources/released"));

    @Test
    void theCopyOfAPrefixListIsFoundAndWhole() {
        IrrList list = store.read(new IrrList.Key(Path.of("/srv/irr/prefixes.json"), IrrList.Kind.PREFIXES))
                .orElseThrow();
        assertThat(list.prefixes().ranges().map(Object::toString))
                .containsExactly("198.51.100.0/24", "2001:db8:100::/40{44,48}");
    }

    @Test
    void theCopyOfAnOriginListIsFoundAndWhole() {
        IrrList list = store.read(new IrrList.Key(Path.of("/srv/irr/origins.json"), IrrList.Kind.ORIGINS))
                .orElseThrow();
        assertThat(list.origins().spans()).containsExactly("64501-64503", "4200000000-4200000000");
    }
}
