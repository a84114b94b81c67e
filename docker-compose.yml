# Runs one job and returns. README.md has the command, and docs/cluster.md the variables.

x-cellswarm: &cellswarm
  build:
    context: .
    args:
      BUILDER: ${BUILDER:-golang:1.26}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-client: &client
  CELLSWARM_NATS: nats://broker:4222
  CELLSWARM_TOKEN_FILE: /secret/token
  CELLSWARM_HTTP: 0.0.0.0:8080
  CELLSWARM_LOG_FORMAT:
  CELLSWARM_LOG_LEVEL:

x-healthcheck: &healthcheck
  test: [CMD, /bin/entry, probe, http, "127.0.0.1:8080"]
  interval: 2s
  timeout: 5s
  start_period: 30s

services:
  broker:
    <<: *cellswarm
    command: [broker, --listen, "0.0.0.0:4222", --store, /store, --token-file, /secret/token]
    volumes:
      - store:/store
      - secret:/secret
      # The broker reads neither. It starts first, so a missing file stops the job before any container runs.
      - &instance
        type: bind
        source: ${INSTANCE:-./examples/due-dates.json}
        target: /instance/${INSTANCE:-./examples/due-dates.json}
        read_only: true
      - &settings
        type: bind
        source: ${SETTINGS:-./docker/settings.yaml}
        target: /settings/${SETTINGS:-./docker/settings.yaml}
        read_only: true
    healthcheck:
      <<: *healthcheck
      test: [CMD, /bin/entry, probe, nats, "127.0.0.1:4222"]
    restart: unless-stopped

  worker:
    <<: *cellswarm
    command: [worker]
    environment:
      <<: *client
      CELLSWARM_SLOTS:
    volumes:
      - secret:/secret:ro
    deploy:
      replicas: ${WORKERS:-3}
    depends_on:
      broker: {condition: service_healthy}
    healthcheck: *healthcheck
    restart: unless-stopped

  coordinator:
    <<: *cellswarm
    # Docker makes a missing results folder for root. So entry, as root, gives it to the owner of this file,
    # and then runs cellswarm as that user, who can thus read and delete the results.
    user: "0:0"
    cap_add: [CHOWN, DAC_OVERRIDE, SETGID, SETUID]
    entrypoint: [/bin/entry, as-owner, /work/results, /project, /bin/cellswarm]
    command: [coordinator, "/instance/${INSTANCE:-./examples/due-dates.json}"]
    environment:
      <<: *client
      CELLSWARM_CONFIG: /settings/${SETTINGS:-./docker/settings.yaml}
      CELLSWARM_FAIL_IF_CUT_SHORT: "true"
      CELLSWARM_DEADLINE:
      CELLSWARM_RUN_ID:
      CELLSWARM_TIME:
      CELLSWARM_ITERATIONS:
      CELLSWARM_PATIENCE:
      CELLSWARM_SEED:
      CELLSWARM_ISLANDS:
      CELLSWARM_ALGORITHM:
      CELLSWARM_MODEL:
      CELLSWARM_INSTANCE:
      CELLSWARM_FRONT_SIZE:
      CELLSWARM_TOPOLOGY:
      CELLSWARM_EMIGRANTS:
      CELLSWARM_REPLACEMENT:
      CELLSWARM_MIGRANTS:
      CELLSWARM_MIGRATION_INTERVAL:
      CELLSWARM_MIGRATION_MODE:
      CELLSWARM_TEAM_SIZE:
      CELLSWARM_WARM_START:
    volumes:
      - secret:/secret:ro
      - ${RESULTS:-./results}:/work/results
      - ./docker-compose.yml:/project:ro
      - *instance
      - *settings
    ports:
      - 127.0.0.1:${PAGE_PORT:-8080}:8080
    depends_on:
      broker: {condition: service_healthy}
      worker: {condition: service_started}
    healthcheck: *healthcheck

volumes:
  store:
  secret:
