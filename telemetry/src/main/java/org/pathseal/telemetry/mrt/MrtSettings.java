package org.pathseal.telemetry.mrt;

import java.nio.file.Path;
import java.time.Duration;

/**
 * What is written to MRT files, and for how long they are kept.
 *
 * @param tableInterval zero is only on request
 * @param acceptedOnly tables hold the routes as import policy left them, and not all as received
 * @param keep zero is for ever
 */
public record MrtSettings(
        Path directory,
        Duration tableInterval,
        boolean acceptedOnly,
        boolean updates,
        Duration rotateEvery,
        long rotateOctets,
        Duration keep) {}
