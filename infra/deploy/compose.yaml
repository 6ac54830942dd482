# A trial of the whole system on one machine: Kafka, KurrentDB for the log, PostgreSQL for the projections, two workers
# and the server. `docker-compose config` accepts it, but it has never been run.
#
#   export AIRLEDGER_PIN_KEY=$(openssl rand -hex 32) POSTGRES_PASSWORD=$(openssl rand -hex 16)
#   docker compose -f infra/deploy/compose.yaml up --build
#
# Keep both values for as long as the volumes. To keep the log in PostgreSQL too, set AIRLEDGER_DB to the value of
# AIRLEDGER_READ_DB below. Kafka and KurrentDB run without TLS or passwords, so every port is published on loopback only.
name: airledger

x-airledger: &airledger
  build:
    context: ../..
    dockerfile: infra/deploy/Dockerfile
  init: true
  restart: unless-stopped
  stop_grace_period: 1m
  environment:
    AIRLEDGER_DB: esdb://kurrentdb:2113?tls=false
    AIRLEDGER_READ_DB: postgres://airledger:${POSTGRES_PASSWORD}@postgres/airledger
    AIRLEDGER_PIN_KEY: ${AIRLEDGER_PIN_KEY:?set it to the output of openssl rand -hex 32}
  depends_on:
    kafka: { condition: service_healthy }
    kurrentdb: { condition: service_healthy }
    postgres: { condition: service_healthy }
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/readyz').then((answer) => process.exit(answer.ok ? 0 : 1))"]
    interval: 10s
    start_period: 1m

services:
  worker:
    <<: *airledger
    command: [consume, --brokers, 'kafka:19092', --metrics-host, 0.0.0.0, --metrics-port, '8080']
    deploy:
      replicas: 2

  server:
    <<: *airledger
    command: [serve, --host, 0.0.0.0, --port, '8080']
    ports: ['127.0.0.1:8080:8080']

  kafka:
    image: apache/kafka:4.4.0
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LISTENERS: INSIDE://:19092,OUTSIDE://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,OUTSIDE://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,OUTSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
    ports: ['127.0.0.1:9092:9092']
    volumes: ['kafka:/var/lib/kafka/data']
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, 'kafka:19092']
      interval: 10s
      timeout: 20s
      start_period: 1m

  kurrentdb:
    image: kurrentplatform/kurrentdb:26.1
    restart: unless-stopped
    environment:
      KURRENTDB_INSECURE: 'true'
      KURRENTDB_RUN_PROJECTIONS: None
    ports: ['127.0.0.1:2113:2113']
    volumes: ['kurrentdb:/var/lib/kurrentdb']
    healthcheck:
      test: [CMD, curl, --fail, --silent, 'http://localhost:2113/health/live']
      interval: 5s
      start_period: 1m

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: airledger
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it to the output of openssl rand -hex 16}
    ports: ['127.0.0.1:5432:5432']
    volumes: ['postgres:/var/lib/postgresql/data']
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, airledger]
      interval: 5s
      start_period: 1m

volumes:
  kafka:
  kurrentdb:
  postgres:
