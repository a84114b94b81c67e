# Any image with Go 1.26 on its PATH will do; it needs no shell.
ARG BUILDER=golang:1.26

FROM ${BUILDER} AS build
WORKDIR /empty
ARG VERSION
ENV CGO_ENABLED=0 GOFLAGS="-trimpath '-ldflags=-s -w -X main.version=${VERSION}'"
# Modules have a layer of their own, which a change to the code leaves cached.
COPY go.mod go.sum /src/
RUN ["go", "-C", "/src", "mod", "download"]
COPY . /src
RUN ["go", "build", "-C", "/src", "-o", "/out/", "./cmd/cellswarm", "./docker/entry"]

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out/ /bin/
COPY --from=build /empty /instance
COPY --from=build /empty /settings
# A new volume takes its owner from the folder that it is mounted on.
COPY --from=build --chown=65532:65532 /empty /store
COPY --from=build --chown=65532:65532 /empty /secret
COPY --from=build --chown=65532:65532 /empty /work
COPY --from=build --chown=65532:65532 /empty /tmp
USER 65532:65532
WORKDIR /work
ENTRYPOINT ["/bin/cellswarm"]
CMD ["--help"]
