# The monitor, with Redis, QuestDB and Grafana. It plays its simulated demo unless .env names real banks.
# docs/reference/docker.md has the rest.
#
#   sh scripts/make-env.sh
#   docker compose up --build --wait

x-service: &service
  restart: unless-stopped
  security_opt: ['no-new-privileges:true']
  logging:
    driver: json-file
    options: { max-size: 20m, max-file: '5' }

x-tailwatch: &tailwatch
  <<: *service
  build: { context: ., target: monitor }
  environment: &tailwatch-environment
    TAILWATCH_READ_TOKEN: ${TAILWATCH_READ_TOKEN:?run sh scripts/make-env.sh first}
    TAILWATCH_WRITE_TOKEN: ${TAILWATCH_WRITE_TOKEN:?run sh scripts/make-env.sh first}
    TAILWATCH_ADMIN_TOKEN: ${TAILWATCH_ADMIN_TOKEN:?run sh scripts/make-env.sh first}
    TAILWATCH_REDIS_URL: redis://:${REDIS_PASSWORD:?run sh scripts/make-env.sh first}@redis:6379
    TAILWATCH_QUESTDB_URL: http://tailwatch:${QUESTDB_PASSWORD:?run sh scripts/make-env.sh first}@questdb:9000
  depends_on:
    redis: { condition: service_healthy }
    questdb: { condition: service_healthy }
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  # Longer than the monitor allows itself for its last checkpoint.
  stop_grace_period: 30s

x-engine: &engine
  <<: *tailwatch
  entrypoint: [sh, /app/scripts/compose-start.sh]
  command: [demo, --host, 0.0.0.0, --pace, '${DEMO_PACE:-20}']
  environment:
    <<: *tailwatch-environment
    BANKS_PRESET: ${BANKS_PRESET:-}
    BANKS: ${BANKS:-}
    BANKS_SOURCE: ${BANKS_SOURCE:-}
    BANKS_CONTACT: ${BANKS_CONTACT:-}
    APCA_API_KEY_ID: ${APCA_API_KEY_ID:-}
    APCA_API_SECRET_KEY: ${APCA_API_SECRET_KEY:-}

services:
  monitor:
    <<: *engine
    # The health dashboard names a process by its host, which would otherwise change with each container.
    hostname: monitor
    ports: ['127.0.0.1:${MONITOR_PORT:-8080}:8080']
    volumes: ['monitor:/var/lib/tailwatch']

  standby:
    <<: *engine
    profiles: [failover]
    hostname: standby
    depends_on:
      monitor: { condition: service_healthy }
    ports: ['127.0.0.1:${STANDBY_PORT:-8081}:8080']
    volumes: ['standby:/var/lib/tailwatch']

  gateway:
    <<: *tailwatch
    profiles: [failover]
    hostname: gateway
    command: [serve, --role, gateway, --host, 0.0.0.0]
    ports: ['127.0.0.1:${GATEWAY_PORT:-8082}:8080']

  redis:
    <<: *service
    image: redis:7.4.7-alpine
    # What the monitor has acknowledged must be on disk, and never evicted.
    command:
      - redis-server
      - --appendonly
      - 'yes'
      - --appendfsync
      - always
      - --maxmemory-policy
      - noeviction
      - --requirepass
      - ${REDIS_PASSWORD:?run sh scripts/make-env.sh first}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?run sh scripts/make-env.sh first}
    healthcheck:
      # While Redis loads its files, redis-cli prints an error and still exits with 0.
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      timeout: 3s
      start_period: 1m
    ports: ['127.0.0.1:${REDIS_PORT:-6379}:6379']
    volumes: ['redis:/data']

  questdb:
    <<: *service
    image: questdb/questdb:9.3.4
    environment:
      QDB_TELEMETRY_ENABLED: 'false'
      # By default a power cut can lose acknowledged rows.
      QDB_CAIRO_COMMIT_MODE: sync
      QDB_HTTP_USER: tailwatch
      QDB_HTTP_PASSWORD: ${QUESTDB_PASSWORD:?run sh scripts/make-env.sh first}
      # In place of the built-in admin and its well-known password.
      QDB_PG_USER: tailwatch
      QDB_PG_PASSWORD: ${QUESTDB_PASSWORD:?run sh scripts/make-env.sh first}
      QDB_PG_READONLY_USER_ENABLED: 'true'
      QDB_PG_READONLY_USER: grafana
      QDB_PG_READONLY_PASSWORD: ${QUESTDB_READONLY_PASSWORD:?run sh scripts/make-env.sh first}
      # It has no login, and the monitor writes over HTTP.
      QDB_LINE_TCP_ENABLED: 'false'
      QDB_LINE_AUTO_CREATE_NEW_TABLES: 'false'
      QDB_LINE_AUTO_CREATE_NEW_COLUMNS: 'false'
      QDB_HTTP_HEALTH_CHECK_AUTHENTICATION_REQUIRED: 'false'
    healthcheck:
      # Bash alone, which the image's entry point needs too: curl is not in every release.
      test:
        - CMD
        - bash
        - -c
        - >-
          exec 3<>/dev/tcp/127.0.0.1/9003 &&
          printf 'GET /status HTTP/1.1\r\nHost: questdb\r\n\r\n' >&3 &&
          read -r _ status _ <&3 && test "$$status" = 200
      interval: 5s
      timeout: 3s
      start_period: 2m
    ports: ['127.0.0.1:${QUESTDB_PORT:-9000}:9000']
    volumes: ['questdb:/var/lib/questdb']

  grafana:
    <<: *service
    build: { context: ., target: grafana }
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_ADMIN_PASSWORD:?run sh scripts/make-env.sh first}
      GF_SECURITY_SECRET_KEY: ${GRAFANA_SECRET_KEY:?run sh scripts/make-env.sh first}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/wallboard.json
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
      GF_ANALYTICS_CHECK_FOR_UPDATES: 'false'
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: 'false'
      # It would otherwise download apps that are not used here, at every start.
      GF_PLUGINS_PREINSTALL_DISABLED: 'true'
      GF_SERVER_ROOT_URL: ${GRAFANA_PUBLIC_URL:-http://localhost:3000}
      # A login ends after 30 days, which an unattended screen cannot renew.
      GF_AUTH_ANONYMOUS_ENABLED: ${GRAFANA_OPEN_TO_VIEWERS:-false}
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      # Read by the files in grafana/provisioning.
      QUESTDB_HOST: questdb
      QUESTDB_READONLY_USER: grafana
      QUESTDB_READONLY_PASSWORD: ${QUESTDB_READONLY_PASSWORD:?run sh scripts/make-env.sh first}
      GRAFANA_CONTACT_TO: ${GRAFANA_CONTACT_TO:-}
      GRAFANA_CONTACT_TOPICS: ${GRAFANA_CONTACT_TOPICS:-monitor|banks}
      TAILWATCH_URL: ${GRAFANA_MONITOR_URL:-http://monitor:8080}
      TAILWATCH_READ_TOKEN: ${TAILWATCH_READ_TOKEN:?run sh scripts/make-env.sh first}
    depends_on:
      # Not for the monitor's health: Grafana must be there to alert when the monitor is not.
      questdb: { condition: service_healthy }
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:3000/api/health']
      interval: 10s
      timeout: 5s
      start_period: 2m
    cap_drop: [ALL]
    ports: ['127.0.0.1:${GRAFANA_PORT:-3000}:3000']
    volumes:
      - grafana:/var/lib/grafana
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      # In this form a contact that does not exist is an error, and not an empty folder.
      - type: bind
        source: ./grafana/provisioning/contacts/${GRAFANA_CONTACT:-none}.yaml
        target: /etc/grafana/provisioning/alerting/contact.yaml
        read_only: true
      - ./grafana/dashboards:/etc/grafana/dashboards:ro

volumes:
  monitor:
  standby:
  redis:
  questdb:
  grafana:
