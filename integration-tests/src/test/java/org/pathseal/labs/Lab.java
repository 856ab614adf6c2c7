package org.pathseal.labs;

import static org.awaitility.Awaitility.await;

import com.github.dockerjava.api.model.Capability;
import com.github.dockerjava.api.model.Network.Ipam;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.pathseal.input.InputFiles;
import org.pathseal.testing.Requirements;
import org.testcontainers.containers.BindMode;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.Network;

/**
 * Containers on one link that leads nowhere else. Host number N has the addresses 192.0.2.N and 2001:db8::N. When a test
 * fails, every daemon's log is printed.
 */
final class Lab implements BeforeEachCallback, AfterEachCallback {
    /** All hosts share one installation, since the launcher takes seconds to make each one's archive of classes. */
    private static Path installation;

    private final List<Host> hosts = new ArrayList<>();
    private Network network;

    static String example(String file) {
        return InputFiles.readText(Requirements.projectFile("etc/lab/" + file), 1 << 20);
    }

    @Override
    public void beforeEach(ExtensionContext context) throws IOException {
        Requirements.require(
                System.getProperty("pathseal.image") != null,
                "there is no container engine; bin/test finds or sets up one");
        awaitEngine();
        if (installation == null) {
            Path target = Requirements.projectFile("integration-tests/target");
            installation = Installation.install(
                    Files.createTempDirectory(target, "lab").resolve("pathseal"));
        }
        Awaitility.setDefaultTimeout(Duration.ofSeconds(150));
        Awaitility.setDefaultPollInterval(Duration.ofMillis(250));
        Awaitility.pollInSameThread();
        network = Network.builder()
                .createNetworkCmdModifier(command -> command.withInternal(true)
                        .withIpam(new Ipam().withConfig(new Ipam.Config().withSubnet("198.18.0.0/24"))))
                .build();
    }

    /** The engine and its image are set up while Maven works, and a file then says how that went. */
    private static void awaitEngine() throws IOException {
        String report = System.getProperty("pathseal.engine");
        if (report != null) {
            await().pollDelay(Duration.ZERO).atMost(Duration.ofHours(1)).until(() -> Files.exists(Path.of(report)));
            Requirements.require(
                    Files.readString(Path.of(report)).strip().equals("ready"),
                    "the container engine or its image could not be set up");
        }
    }

    Host host(int number) {
        GenericContainer<?> container = new GenericContainer<>(System.getProperty("pathseal.image"))
                .withImagePullPolicy(image -> false)
                .withNetwork(network)
                .withFileSystemBind(installation.toString(), "/lab/pathseal", BindMode.READ_WRITE)
                .withCommand("bash", "-c", "while :; do sleep 3600 & wait; done")
                .withCreateContainerCmdModifier(command -> command.getHostConfig()
                        .withCapAdd(Capability.NET_ADMIN, Capability.NET_RAW, Capability.SYS_ADMIN)
                        .withSysctls(Map.of(
                                "net.ipv6.conf.all.disable_ipv6", "0", "net.ipv6.conf.default.accept_dad", "0")));
        container.start();
        Host host = new Host(container);
        hosts.add(host);
        host.run(
                "ip -4 address flush dev eth0; ip address add 192.0.2.%d/24 dev eth0; ip address add 2001:db8::%1$d/64 dev eth0 nodad"
                        .formatted(number));
        // FRR may advertise the prefix, and an address that a host makes from that would then become its source.
        host.run("ip route add 2001:db8::/64 dev eth0 metric 1 src 2001:db8::" + number);
        return host;
    }

    Pathseal pathseal(int number, String configuration) {
        return new Pathseal(host(number)).start(configuration);
    }

    Bird bird(int number, String configuration) {
        return new Bird(host(number), configuration);
    }

    Frr frr(int number, String configuration) {
        return new Frr(host(number), configuration);
    }

    Host gobgp(int number, String configuration) {
        Host host = host(number);
        host.write("gobgp.toml", configuration);
        host.start("gobgpd", "gobgpd -f gobgp.toml --pprof-disable --api-hosts 127.0.0.1:50051");
        await().ignoreExceptions().until(() -> host.run("gobgp global").contains("Router-ID"));
        return host;
    }

    Host openbgpd(int number, String configuration) {
        Host host = host(number);
        host.write("bgpd.conf", configuration);
        host.start("openbgpd", "mkdir -p /run/openbgpd; chmod 600 bgpd.conf; exec /usr/sbin/bgpd -d -f bgpd.conf");
        await().ignoreExceptions().until(() -> host.run("bgpctl show").contains("Neighbor"));
        return host;
    }

    @Override
    public void afterEach(ExtensionContext context) {
        if (context.getExecutionException().isPresent()) {
            hosts.forEach(host -> System.err.println(host.run("tail -n 40 /lab/*.log /dev/null | cut -c1-300")));
        }
        hosts.parallelStream().forEach(Host::stop);
        if (network != null) {
            network.close();
        }
    }
}
