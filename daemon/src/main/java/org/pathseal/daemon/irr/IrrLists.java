package org.pathseal.daemon.irr;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.pipeline.Routing;
import org.pathseal.bgp.policy.Admission;
import org.pathseal.bgp.policy.AsnSet;
import org.pathseal.bgp.policy.IrrFilter;
import org.pathseal.bgp.policy.NeighborPolicy;
import org.pathseal.bgp.policy.PrefixList;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.daemon.config.IrrSource;
import org.pathseal.daemon.config.Settings;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** The lists in use, by file. It is immutable. A file that is gone, broken or newly empty keeps its last good list. */
public final class IrrLists {
    public static final IrrLists NONE = new IrrLists(Map.of());

    /** A file that was changed this recently may still be being written. */
    private static final Duration SETTLING = Duration.ofSeconds(1);

    private record Stamp(
            FileTime modified, long size, @Nullable Object identity, boolean readable) {
        static Stamp of(Path file) {
            try {
                BasicFileAttributes facts = Files.readAttributes(file, BasicFileAttributes.class);
                return new Stamp(facts.lastModifiedTime(), facts.size(), facts.fileKey(), Files.isReadable(file));
            } catch (IOException gone) {
                return new Stamp(FileTime.fromMillis(0), -1, null, false);
            }
        }
    }

    /** The error says why the list is not the file's present content, and is otherwise empty. */
    private record Held(IrrList list, Stamp stamp, String error) {}

    /** One file, for people and scripts. */
    public record Status(Path file, String kind, long entries, String error) {}

    private final Map<IrrList.Key, Held> files;

    private IrrLists(Map<IrrList.Key, Held> files) {
        this.files = files;
    }

    /**
     * Reads the files of some settings that are new or have changed.
     *
     * @throws BadInputException if one cannot be read and has never had a good list
     */
    public IrrLists load(Settings settings) {
        Optional<IrrStore> store = settings.stateDir().map(IrrStore::new);
        Map<IrrList.Key, Held> next = new LinkedHashMap<>();
        new TreeMap<>(settings.irr())
                .forEach((neighbor, source) -> keysOf(source).forEach(key -> {
                    Held held = files.get(key);
                    try {
                        next.computeIfAbsent(
                                key,
                                unused -> held != null && held.stamp().equals(Stamp.of(key.file()))
                                        ? held
                                        : read(
                                                key,
                                                () -> held != null
                                                        ? Optional.of(held.list())
                                                        : store.flatMap(copies -> copies.read(key))));
                    } catch (BadInputException e) {
                        throw e.at("neighbors." + neighbor + ".irr");
                    }
                }));
        return new IrrLists(next);
    }

    /** Looks at some of the files, counted in a circle, and gives new lists if any has changed. */
    Optional<IrrLists> refresh(long first, int count, Instant now) {
        List<IrrList.Key> keys = List.copyOf(files.keySet());
        Map<IrrList.Key, Held> changed = new HashMap<>();
        for (int i = 0; i < Math.min(count, keys.size()); i++) {
            IrrList.Key key = keys.get((int) ((first + i) % keys.size()));
            Held held = requireNonNull(files.get(key));
            Stamp stamp = Stamp.of(key.file());
            if (!stamp.equals(held.stamp())
                    && Duration.between(stamp.modified().toInstant(), now).abs().compareTo(SETTLING) >= 0) {
                changed.put(key, read(key, () -> Optional.of(held.list())));
            }
        }
        if (changed.isEmpty()) {
            return Optional.empty();
        }
        Map<IrrList.Key, Held> next = new LinkedHashMap<>(files);
        next.putAll(changed);
        return Optional.of(new IrrLists(next));
    }

    private static Held read(IrrList.Key key, Supplier<Optional<IrrList>> lastGood) {
        Stamp stamp = Stamp.of(key.file());
        try {
            IrrList list = Bgpq4.read(key);
            IrrList whole =
                    list.lacksAFamily() ? lastGood.get().map(list::filledFrom).orElse(list) : list;
            return new Held(
                    whole,
                    stamp,
                    whole.size() == list.size()
                            ? ""
                            : key.file()
                                    + (list.size() == 0
                                            ? ": its list is empty"
                                            : ": it has no prefixes of one family any more"));
        } catch (BadInputException e) {
            return new Held(lastGood.get().orElseThrow(() -> e), stamp, String.valueOf(e.getMessage()));
        }
    }

    private static Stream<IrrList.Key> keysOf(IrrSource source) {
        return Stream.concat(
                source.prefixFiles().stream().map(file -> new IrrList.Key(file, IrrList.Kind.PREFIXES)),
                source.originFiles().stream().map(file -> new IrrList.Key(file, IrrList.Kind.ORIGINS)));
    }

    /** The routing of the settings that these lists were loaded for, with the lists in it. */
    public Routing routing(Settings settings) {
        Routing routing = settings.speaker().routing();
        Map<Prefix, NeighborPolicy> neighbors = new HashMap<>(routing.neighbors());
        neighbors.replaceAll((addresses, policy) -> {
            Admission admission = policy.imports().admission();
            return admission == null
                    ? policy
                    : policy.importing(policy.imports()
                            .admitting(admission.withIrr(withFiles(
                                    admission.irr(),
                                    requireNonNull(settings.irr().get(policy.name()))))));
        });
        return new Routing(routing.router(), neighbors, routing.originated());
    }

    private IrrFilter withFiles(IrrFilter inline, IrrSource source) {
        List<PrefixList> prefixes = new ArrayList<>(inline.prefixes());
        List<AsnSet> origins = new ArrayList<>(inline.origins());
        keysOf(source).forEach(key -> {
            IrrList list = requireNonNull(files.get(key)).list();
            if (key.kind() == IrrList.Kind.PREFIXES) {
                prefixes.add(list.prefixes());
            } else {
                origins.add(list.origins());
            }
        });
        return new IrrFilter(prefixes, origins, inline.allowLonger(), inline.roasCount());
    }

    public List<Status> status(IrrSource source) {
        return keysOf(source)
                .filter(files::containsKey)
                .map(key -> {
                    Held held = requireNonNull(files.get(key));
                    return new Status(
                            key.file(), Text.label(key.kind()), held.list().size(), held.error());
                })
                .toList();
    }

    /** A line for each file whose last good list stands in, unless it did so for the same cause in the earlier lists. */
    public List<String> warningsSince(IrrLists earlier) {
        Set<String> known = earlier.files.values().stream().map(Held::error).collect(Collectors.toSet());
        return files.values().stream()
                .map(Held::error)
                .filter(error -> !error.isEmpty() && !known.contains(error))
                .map(error -> error + "; its last good list stays in use")
                .toList();
    }

    void save(IrrStore store, IrrLists saved) throws IOException {
        for (Map.Entry<IrrList.Key, Held> file : files.entrySet()) {
            if (!file.getValue().equals(saved.files.get(file.getKey()))) {
                store.write(file.getKey(), file.getValue().list());
            }
        }
        store.keepOnly(files.keySet());
    }
}
