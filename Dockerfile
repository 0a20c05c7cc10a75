FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN make build && mkdir /data

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /src/goodfaith /goodfaith
COPY --from=build --chown=65532:65532 /data /data
USER 65532:65532
ENV GOODFAITH_DATA_DIR=/data GOODFAITH_LISTEN=0.0.0.0:8080 TMPDIR=/data
VOLUME /data
EXPOSE 8080
HEALTHCHECK CMD ["/goodfaith", "healthcheck"]
ENTRYPOINT ["/goodfaith"]
CMD ["serve"]
