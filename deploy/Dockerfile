# The static binary and its dependencies' licence notices. The build context is
# the folder that holds them, which `make image` fills.
FROM scratch AS base
# The place to mount studies.
WORKDIR /work

FROM base
# With no shell to run mkdir, writable folders are copies of an empty one. A new
# volume on /data takes its owner from the image.
COPY --from=base --chown=65532:65532 /work /data
COPY --from=base --chown=65532:65532 /work /tmp
COPY croupier /usr/local/bin/croupier
COPY THIRD_PARTY_NOTICES.txt /usr/share/doc/croupier/THIRD_PARTY_NOTICES.txt
# A number, so that Kubernetes can verify runAsNonRoot.
USER 65532:65532
EXPOSE 7420
ENTRYPOINT ["/usr/local/bin/croupier"]
