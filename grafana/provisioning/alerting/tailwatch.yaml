# Made from grafana/src by npm run dashboards.
apiVersion: 1
groups:
  - orgId: 1
    name: Bank risk
    folder: Tailwatch
    interval: 10s
    rules:
      - uid: tailwatch-critical-downgrade
        title: Downgrade into the riskiest cluster
        condition: B
        for: 0s
        noDataState: OK
        execErrState: KeepLast
        labels:
          severity: critical
        annotations:
          summary: "{{ .Labels.bank }} was downgraded into cluster 1."
        data:
          - refId: A
            datasourceUid: questdb
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: A
              datasource:
                type: questdb-questdb-datasource
                uid: questdb
              queryType: sql
              rawSql: SELECT bank, scheme, to_level::varchar level, count() downgrades FROM tailwatch_transitions WHERE NOT superseded
                AND logged_at > dateadd('m', -15, now()) AND direction = 'downgrade' AND status != 'withdrawn' AND
                severity = 'critical'
              format: 1
              selectedFormat: 1
          - refId: B
            datasourceUid: __expr__
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: B
              type: threshold
              expression: A
              conditions:
                - evaluator:
                    type: gt
                    params:
                      - 0
      - uid: tailwatch-downgrade
        title: Downgrade into cluster 2 or the top ART class
        condition: B
        for: 0s
        noDataState: OK
        execErrState: KeepLast
        labels:
          severity: warning
        annotations:
          summary: "{{ .Labels.bank }} was downgraded to {{ .Labels.scheme }} {{ .Labels.level }}."
        data:
          - refId: A
            datasourceUid: questdb
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: A
              datasource:
                type: questdb-questdb-datasource
                uid: questdb
              queryType: sql
              rawSql: SELECT bank, scheme, to_level::varchar level, count() downgrades FROM tailwatch_transitions WHERE NOT superseded
                AND logged_at > dateadd('m', -15, now()) AND direction = 'downgrade' AND status != 'withdrawn' AND
                severity = 'warning'
              format: 1
              selectedFormat: 1
          - refId: B
            datasourceUid: __expr__
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: B
              type: threshold
              expression: A
              conditions:
                - evaluator:
                    type: gt
                    params:
                      - 0
      - uid: tailwatch-watchlist
        title: Entry to the watchlist
        condition: B
        for: 0s
        noDataState: OK
        execErrState: KeepLast
        labels:
          severity: warning
        annotations:
          summary: "{{ .Labels.bank }} entered the watchlist."
        data:
          - refId: A
            datasourceUid: questdb
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: A
              datasource:
                type: questdb-questdb-datasource
                uid: questdb
              queryType: sql
              rawSql: SELECT bank, count() entries FROM tailwatch_events WHERE NOT superseded AND logged_at > dateadd('m', -15, now())
                AND type = 'watchlist' AND action = 'enter'
              format: 1
              selectedFormat: 1
          - refId: B
            datasourceUid: __expr__
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: B
              type: threshold
              expression: A
              conditions:
                - evaluator:
                    type: gt
                    params:
                      - 0
      - uid: tailwatch-stale-feed
        title: A feed has gone quiet
        condition: B
        for: 0s
        noDataState: OK
        execErrState: KeepLast
        labels:
          severity: warning
        annotations:
          summary: No {{ .Labels.detail }}.
        data:
          - refId: A
            datasourceUid: questdb
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: A
              datasource:
                type: questdb-questdb-datasource
                uid: questdb
              queryType: sql
              rawSql: SELECT detail, count() silences FROM tailwatch_events WHERE NOT superseded AND logged_at > dateadd('m', -15,
                now()) AND action = 'stale'
              format: 1
              selectedFormat: 1
          - refId: B
            datasourceUid: __expr__
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: B
              type: threshold
              expression: A
              conditions:
                - evaluator:
                    type: gt
                    params:
                      - 0
  - orgId: 1
    name: Monitor health
    folder: Tailwatch
    interval: 30s
    rules:
      - uid: tailwatch-not-serving
        title: The monitor is not serving
        condition: B
        for: 1m
        noDataState: Alerting
        execErrState: Alerting
        labels:
          severity: critical
        annotations:
          summary: No engine has reported ready for a minute, or QuestDB cannot be read.
        data:
          - refId: A
            datasourceUid: questdb
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: A
              datasource:
                type: questdb-questdb-datasource
                uid: questdb
              queryType: sql
              rawSql: SELECT 1 - coalesce(ready, 0) down FROM (SELECT max(value) ready FROM tailwatch_metrics WHERE ts > dateadd('m',
                -1, now()) AND name = 'tailwatch_ready' AND process IN (SELECT process FROM tailwatch_metrics WHERE ts >
                dateadd('m', -1, now()) AND name = 'tailwatch_history_backlog_writes'))
              format: 1
              selectedFormat: 1
          - refId: B
            datasourceUid: __expr__
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: B
              type: threshold
              expression: A
              conditions:
                - evaluator:
                    type: gt
                    params:
                      - 0
      - uid: tailwatch-suspended-table
        title: A table is suspended
        condition: B
        for: 0s
        noDataState: OK
        execErrState: KeepLast
        labels:
          severity: critical
        annotations:
          summary: QuestDB has suspended {{ .Labels.name }}, so dashboards and rules see none of its new rows.
        data:
          - refId: A
            datasourceUid: questdb
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: A
              datasource:
                type: questdb-questdb-datasource
                uid: questdb
              queryType: sql
              rawSql: SELECT name, CASE WHEN suspended THEN 1 ELSE 0 END stopped FROM wal_tables() WHERE name LIKE 'tailwatch%'
              format: 1
              selectedFormat: 1
          - refId: B
            datasourceUid: __expr__
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: B
              type: threshold
              expression: A
              conditions:
                - evaluator:
                    type: gt
                    params:
                      - 0
      - uid: tailwatch-history-problem
        title: History is behind or incomplete
        condition: B
        for: 2m
        noDataState: OK
        execErrState: KeepLast
        labels:
          severity: warning
        annotations:
          summary: See /healthz on {{ .Labels.process }}.
        data:
          - refId: A
            datasourceUid: questdb
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: A
              datasource:
                type: questdb-questdb-datasource
                uid: questdb
              queryType: sql
              rawSql: SELECT process, min(value) problems FROM tailwatch_metrics WHERE ts > dateadd('m', -1, now()) AND name =
                'tailwatch_history_problems'
              format: 1
              selectedFormat: 1
          - refId: B
            datasourceUid: __expr__
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: B
              type: threshold
              expression: A
              conditions:
                - evaluator:
                    type: gt
                    params:
                      - 0
      - uid: tailwatch-rejected-messages
        title: The monitor refuses messages
        condition: B
        for: 0s
        noDataState: OK
        execErrState: KeepLast
        labels:
          severity: warning
        annotations:
          summary: Messages from the feed were {{ .Labels.result }} in the last five minutes.
        data:
          - refId: A
            datasourceUid: questdb
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: A
              datasource:
                type: questdb-questdb-datasource
                uid: questdb
              queryType: sql
              rawSql: SELECT labels result, sum(increase) messages FROM tailwatch_metrics WHERE ts > dateadd('m', -5, now()) AND name
                = 'tailwatch_messages_total' AND labels != 'accepted'
              format: 1
              selectedFormat: 1
          - refId: B
            datasourceUid: __expr__
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: B
              type: threshold
              expression: A
              conditions:
                - evaluator:
                    type: gt
                    params:
                      - 0
      - uid: tailwatch-model-drift
        title: The data has drifted from the model
        condition: B
        for: 0s
        noDataState: OK
        execErrState: KeepLast
        labels:
          severity: info
        annotations:
          summary: The data lies far from the fit. Consider a refit.
        data:
          - refId: A
            datasourceUid: questdb
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: A
              datasource:
                type: questdb-questdb-datasource
                uid: questdb
              queryType: sql
              rawSql: SELECT max(value) drifted FROM tailwatch_metrics WHERE ts > dateadd('m', -1, now()) AND name =
                'tailwatch_model_drifted'
              format: 1
              selectedFormat: 1
          - refId: B
            datasourceUid: __expr__
            relativeTimeRange:
              from: 900
              to: 0
            model:
              refId: B
              type: threshold
              expression: A
              conditions:
                - evaluator:
                    type: gt
                    params:
                      - 0
