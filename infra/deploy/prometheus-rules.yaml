# Prometheus alert rules. List this file under `rule_files`, and scrape every process under the job name `airledger`.
groups:
  - name: airledger
    rules:
      - alert: AirledgerDown
        expr: up{job="airledger"} == 0
        for: 2m
        labels: { severity: page }
        annotations:
          summary: A process does not answer its scrape.
          description: Read its log, and start it again.
      - alert: AirledgerStoreDown
        expr: airledger_store_up == 0
        for: 1m
        labels: { severity: page }
        annotations:
          summary: The store does not answer.
          description: Commands are answered with 503 until it is back.
      - alert: AirledgerAccountSetAside
        expr: airledger_accounts_set_aside > 0
        labels: { severity: page }
        annotations:
          summary: An account has damaged or lost events, and its usage waits in suspense.
          description: Run `airledger verify`, then see docs/recovery.md.
      - alert: AirledgerRequestsFail
        expr: sum(rate(airledger_http_request_duration_seconds_count{status=~"5.."}[5m])) / sum(rate(airledger_http_request_duration_seconds_count[5m])) > 0.05
        for: 5m
        labels: { severity: page }
        annotations:
          summary: More than 5% of requests fail.
          description: Look for errors in the log, and at the queue of commands.
      - alert: AirledgerReadModelsBehind
        expr: airledger_projection_lag_seconds > 120
        for: 10m
        labels: { severity: ticket }
        annotations:
          summary: The read models are more than two minutes behind the log.
          description: Lists and invoices wait for them. Check the load on their database.
      - alert: AirledgerClockOverdue
        expr: airledger_clock_overdue_seconds > 3600
        for: 15m
        labels: { severity: ticket }
        annotations:
          summary: A calendar rule has been due for more than an hour.
          description: Check that one server runs with its clock, and look for its errors.
      - alert: AirledgerClockFails
        expr: increase(airledger_clock_failures_total[15m]) > 3
        labels: { severity: ticket }
        annotations:
          summary: The clock keeps failing.
          description: Its errors are in the log.
      - alert: AirledgerSuspenseGrows
        expr: delta(airledger_suspense_items[1h]) > 100
        labels: { severity: ticket }
        annotations:
          summary: More than 100 records went to suspense within an hour.
          description: "`airledger suspense` shows why."
      - alert: AirledgerKafkaLagGrows
        expr: sum(max by (partition) (airledger_kafka_lag)) > 10000 and sum(max by (partition) (delta(airledger_kafka_lag[15m]))) > 0
        for: 15m
        labels: { severity: ticket }
        annotations:
          summary: Usage arrives faster than the workers take it.
          description: Add a worker, or check the store.
      - alert: AirledgerKafkaOffsetsLost
        expr: airledger_kafka_lost_offsets_total > 0
        labels: { severity: page }
        annotations:
          summary: Kafka deleted records before they were read.
          description: The log names the offsets. Their producer must send them again.
      - alert: AirledgerKafkaPaused
        expr: airledger_kafka_paused == 1
        for: 5m
        labels: { severity: page }
        annotations:
          summary: A worker waits for the store or the Schema Registry.
          description: Its log says which.
      - alert: AirledgerKafkaRestarts
        expr: increase(airledger_kafka_restarts_total[30m]) > 3
        labels: { severity: ticket }
        annotations:
          summary: A worker keeps restarting its consumer.
          description: Its errors are in the log.
      - alert: AirledgerEventsUnpublished
        expr: airledger_kafka_publisher_delay_seconds > 300
        for: 5m
        labels: { severity: ticket }
        annotations:
          summary: Events have waited five minutes to be published.
          description: "`recover` cannot get them from Kafka until they are."
      - alert: AirledgerRadiusDropsPackets
        expr: sum by (reason) (rate(airledger_radius_dropped_total{reason=~"failed|overloaded|wrong-secret"}[5m])) > 0
        for: 10m
        labels: { severity: ticket }
        annotations:
          summary: RADIUS packets get no answer.
          description: The label `reason` says why. See docs/radius.md.
