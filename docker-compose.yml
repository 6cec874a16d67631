# Set POSTGRES_PASSWORD and STACKPLAN_ADMIN_KEY, in the environment or in .env, then: docker compose up --build
# To back up: docker compose run --rm backup. To restore, before the first `up`: docker compose run --rm restore.
x-database: &database
  # The password stays out of the URL, where some characters would need escaping.
  DATABASE_URL: postgres://stackplan@postgres/stackplan
  PGPASSWORD: "${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD to a password for the database}"

# The tools run the image that the service does, so that `up --build` renews it for all.
x-image: &image
  build: .
  image: stackplan:local
  pull_policy: never

x-tool: &tool
  <<: *image
  profiles: [tools]
  environment: *database
  # Docker makes a missing folder for root. BACKUP_USER, as in 1000:1000, suits one of your own.
  user: "${BACKUP_USER:-0:0}"
  volumes:
    - "${BACKUP_DIR:-./backups}:/backups"
  depends_on:
    postgres:
      condition: service_healthy

services:
  stackplan:
    <<: *image
    environment:
      <<: *database
      STACKPLAN_ADMIN_KEY: "${STACKPLAN_ADMIN_KEY:?set STACKPLAN_ADMIN_KEY to a long random key, as from openssl rand -hex 32}"
      # Each is passed on if it is set. config/stackplan.toml explains them.
      STACKPLAN_STRICT_NUMBERS:
      STACKPLAN_TIME_ZONE:
      STACKPLAN_DATE_ORDER:
      STACKPLAN_COLUMN_ALIASES:
      STACKPLAN_PLACE:
      STACKPLAN_FACILITY_TYPES:
      STACKPLAN_INCLUDE:
      STACKPLAN_LOADING_ORDER:
      STACKPLAN_SEARCH_CAP_MS:
      STACKPLAN_GATE_QUEUE:
      STACKPLAN_RATE_LIMIT:
      STACKPLAN_IDEMPOTENCY_HOURS:
      STACKPLAN_RETENTION_DAYS:
      STACKPLAN_COMPACT_BOOKING_EVENTS:
      STACKPLAN_LOG:
      STACKPLAN_LOG_FORMAT:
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

  backup:
    <<: *tool
    command: ["backup", "/backups/${BACKUP_FILE:-yard.backup}"]

  restore:
    <<: *tool
    command: ["restore", "/backups/${BACKUP_FILE:-yard.backup}"]

volumes:
  yard:
