package org.pathseal.daemon.http;

import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** A GET request's path, without empty segments, and its parameters. Both are decoded. */
record Request(List<String> path, Map<String, List<String>> parameters) {
    /** @throws IllegalArgumentException if an escape is malformed */
    static Request parse(String uri) {
        QueryStringDecoder decoded = new QueryStringDecoder(uri);
        return new Request(
                Stream.of(decoded.path().split("/", -1))
                        .filter(segment -> !segment.isEmpty())
                        .toList(),
                decoded.parameters());
    }

    /** Empty past the end. */
    String segment(int index) {
        return index < path.size() ? path.get(index) : "";
    }

    /** Empty if it is absent. */
    String parameter(String name) {
        return parameters.getOrDefault(name, List.of("")).get(0).strip();
    }

    int number(String name, int absent, int min, int max) {
        try {
            return parameter(name).isEmpty() ? absent : (int) Text.number(parameter(name), min, max);
        } catch (BadInputException e) {
            throw e.at(name);
        }
    }
}
