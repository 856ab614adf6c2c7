package org.pathseal.drafts.common;

import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.pathseal.bgp.pipeline.Pipeline;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.Precedence;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Prefix;

/** Has the routes of some prefixes judged again by a validator that changes in place, one batch at a time. */
public final class Rejudging {
    private final Pipeline pipeline;
    private final Validator validator;
    private Set<Prefix> waiting = new HashSet<>();
    private boolean running;
    private boolean stopped;

    public Rejudging(Pipeline pipeline, Validator validator) {
        this.pipeline = pipeline;
        this.validator = validator;
    }

    /** Puts the validator in the pipeline, and has all routes judged by it. */
    public synchronized CompletableFuture<Long> start() {
        return stopped
                ? CompletableFuture.completedFuture(0L)
                : pipeline.revalidate(List.of(new Validator.Change(validator, Validator.Scope.EVERYTHING)));
    }

    public synchronized void touch(Prefix prefix) {
        waiting.add(prefix);
        if (!running) {
            next();
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // a pipeline that fails ends the process
    private synchronized void next() {
        running = !waiting.isEmpty() && !stopped;
        if (running) {
            Set<Prefix> batch = waiting;
            waiting = new HashSet<>();
            Validator.Scope scope = new Validator.Scope() {
                @Override
                public Optional<Collection<Prefix>> listed() {
                    return Optional.of(batch);
                }
            };
            pipeline.revalidate(List.of(new Validator.Change(validator, scope))).thenRun(this::next);
        }
    }

    /** Takes the validator's verdicts off all routes. */
    public synchronized CompletableFuture<Long> stop() {
        stopped = true;
        return pipeline.revalidate(List.of(new Validator.Change(
                new Silent(validator.check(), validator.precedence()), Validator.Scope.EVERYTHING)));
    }

    private record Silent(Check check, Optional<Precedence> precedence) implements Validator {
        @Override
        public boolean concerns(Attributes attributes) {
            return false;
        }

        @Override
        public Verdict judge(Announcement route, Recorder recorder) {
            return Verdict.UNKNOWN;
        }
    }
}
