# Build from the repository's root: docker build -f docker/Dockerfile -t paysandbox .
ARG BUILDER=docker.io/library/golang:1.26
FROM ${BUILDER} AS build
ARG VERSION=devel
ENV CGO_ENABLED=0
WORKDIR /src
COPY go.mod go.sum ./
COPY cmd cmd
COPY features features
COPY fixtures fixtures
COPY internal internal
COPY simulators simulators
RUN go build -trimpath -ldflags "-s -w -X paysandbox/internal/lib/version.stamped=${VERSION}" -o /out/ ./cmd/...
# An empty folder for the last stage, which has no mkdir.
WORKDIR /empty

FROM scratch
COPY --from=build /out/ /usr/local/bin/
# For callbacks to a shop with a public certificate.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build --chown=65532:65532 /empty /data
COPY --from=build --chown=65532:65532 /empty /reports
USER 65532:65532
ENV PATH=/usr/local/bin SANDBOX_LISTEN=0.0.0.0:8642
EXPOSE 8642
VOLUME /data
HEALTHCHECK --interval=5s --start-period=5s CMD ["sandbox", "ready"]
CMD ["sandbox"]
