# The image of the integration tests, where Docker is the engine. With podman, bin/test builds it from the same list.
FROM debian:12
COPY packages.txt /packages.txt
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive xargs apt-get install -y --no-install-recommends </packages.txt \
    && rm -rf /var/lib/apt/lists/*
