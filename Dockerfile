# First: bin/package
ARG BASE=debian:12
FROM $BASE
COPY dist/pathseal_*_all.deb /tmp/
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends /tmp/pathseal_*_all.deb \
    && rm -rf /var/lib/apt/lists/* /tmp/pathseal_*_all.deb \
    && install -d -o pathseal -g pathseal -m 750 /run/pathseal /var/lib/pathseal
USER pathseal
ENV XDG_RUNTIME_DIR=/run
VOLUME /var/lib/pathseal
EXPOSE 179 9179
ENTRYPOINT ["pathseal"]
CMD ["run", "-c", "/etc/pathseal/pathseal.conf"]
