FROM rust:1.95-bookworm AS build
WORKDIR /build
COPY Cargo.toml Cargo.lock README.md build.rs ./
COPY benches benches
COPY config config
COPY migrations migrations
COPY web web
COPY src src
# Cargo goes by the files' times, and a copied source may be older than the cached build.
RUN --mount=type=cache,target=/usr/local/cargo/registry \
    --mount=type=cache,target=/build/target \
    find build.rs config migrations src web -type f -exec touch {} + \
    && cargo build --release --locked --bin stackplan && cp target/release/stackplan /stackplan

# The image has no Postgres of its own: give it DATABASE_URL.
FROM debian:bookworm-slim
RUN useradd --uid 10001 --user-group --create-home --shell /usr/sbin/nologin stackplan
COPY --from=build /stackplan /usr/local/bin/stackplan
USER 10001:10001
WORKDIR /home/stackplan
ENV STACKPLAN_LISTEN=0.0.0.0:8080
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["stackplan", "health"]
ENTRYPOINT ["stackplan"]
CMD ["serve"]
