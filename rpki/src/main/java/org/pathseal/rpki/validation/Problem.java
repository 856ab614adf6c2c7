package org.pathseal.rpki.validation;

/**
 * Something that validation has to say about an object or a repository.
 *
 * @param rejected if not, it is a warning
 */
public record Problem(String uri, boolean rejected, String reason) {
    @Override
    public String toString() {
        return (rejected ? "rejected " : "") + uri + ": " + reason;
    }
}
