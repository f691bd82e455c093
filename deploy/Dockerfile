# Build from the root of the repository. See docs/docker.md.
#   from source:        docker build -f deploy/Dockerfile -t linecover .
#   with your builder:  add --build-arg BUILDER=IMAGE
#   from a binary:      put a static one at deploy/image/linecover and add --target prebuilt
ARG BUILDER=rust:1.95-bookworm

FROM scratch AS runtime
COPY LICENSE-MIT LICENSE-APACHE /licenses/
# A new volume takes its owner from this folder, and without a shell only COPY can make one.
COPY --chown=65532:65532 deploy/image/state /var/lib/linecover
USER 65532:65532
EXPOSE 7420 7421
ENTRYPOINT ["/linecover"]
CMD ["--help"]

# Ahead of the builder, because the classic `docker build` runs every stage before its target.
FROM runtime AS prebuilt
COPY deploy/image/linecover /linecover

FROM ${BUILDER} AS build
LABEL linecover.stage=build
COPY . /source
RUN /source/deploy/image/build-static /linecover && rm -r /source/target

FROM runtime
COPY --from=build /linecover /linecover
