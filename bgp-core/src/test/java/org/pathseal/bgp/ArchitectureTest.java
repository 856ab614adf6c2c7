package org.pathseal.bgp;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.pathseal");
    private static final List<String> LAYERS = Stream.of(
                    "input",
                    "bgp.values",
                    "bgp.wire",
                    "bgp.session",
                    "bgp.policy",
                    "bgp.rib",
                    "bgp.export",
                    "bgp.pipeline",
                    "bgp")
            .map("org.pathseal."::concat)
            .toList();

    @Test
    void packagesPointOneWay() {
        for (int i = 0; i < LAYERS.size() - 1; i++) {
            noClasses()
                    .that()
                    .resideInAPackage(LAYERS.get(i))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(LAYERS.subList(i + 1, LAYERS.size()).toArray(String[]::new))
                    .check(CLASSES);
        }
    }

    @Test
    void protocolLogicHasNoSockets() {
        noClasses()
                .that()
                .resideInAnyPackage("..values", "..wire", "..policy", "..rib", "..export")
                .or()
                .haveNameMatching(".*\\.(Neighbor|Connection|StaleRoutes|Negotiation|Framer)")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.netty..", "java.nio.channels..")
                .check(CLASSES);
    }
}
