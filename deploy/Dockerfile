# Builds from source. From the root of the repository: docker build -f deploy/Dockerfile -t linecover .
ARG BUILDER=rust:1.95-bookworm

FROM ${BUILDER} AS build
LABEL linecover.stage=build
COPY . /source
RUN /source/deploy/image/build-static /linecover && rm -r /source/target

FROM scratch
COPY LICENSE-MIT LICENSE-APACHE /licenses/
# A new volume takes its owner from this folder, and without a shell only COPY can make one.
COPY --chown=65532:65532 deploy/image/state /var/lib/linecover
COPY --from=build /linecover /linecover
USER 65532:65532
EXPOSE 7420 7421
ENTRYPOINT ["/linecover"]
CMD ["--help"]
