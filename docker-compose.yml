# Set POSTGRES_PASSWORD and STACKPLAN_ADMIN_KEY, in the environment or in .env, then: docker compose up --build
services:
  stackplan:
    build: .
    environment:
      # The password stays out of the URL, where some characters would need escaping.
      DATABASE_URL: postgres://stackplan@postgres/stackplan
      PGPASSWORD: "${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD to a password for the database}"
      STACKPLAN_ADMIN_KEY: "${STACKPLAN_ADMIN_KEY:?set STACKPLAN_ADMIN_KEY to a long random key, as from openssl rand -hex 32}"
    ports:
      # Keys travel in clear text, so other machines should come through a TLS proxy.
      - "127.0.0.1:8080:8080"
    depends_on:
      postgres:
        condition: service_healthy
    restart: unless-stopped
    # Time to answer the requests in hand.
    stop_grace_period: 30s

  postgres:
    image: postgres:17-bookworm
    command: ["postgres", "-c", "max_connections=200"]
    environment:
      POSTGRES_USER: stackplan
      POSTGRES_DB: stackplan
      POSTGRES_PASSWORD: "${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD to a password for the database}"
    volumes:
      - yard:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the image's set-up runs a temporary server on the socket.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=stackplan"]
      interval: 2s
      timeout: 5s
      retries: 60
    restart: unless-stopped

volumes:
  yard:
