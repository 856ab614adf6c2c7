# The image of the integration tests, where Docker is the engine. With podman, bin/test builds it from the same list.
FROM debian:12
# small.txt has what the one lab of a plain bin/test needs.
ARG PACKAGES=packages.txt
COPY $PACKAGES /packages.txt
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive xargs apt-get install -y --no-install-recommends </packages.txt \
    && rm -rf /var/lib/apt/lists/*
