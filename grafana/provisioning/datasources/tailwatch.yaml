apiVersion: 1

datasources:
  # The plugin runs any SQL that a viewer sends, so it logs in as QuestDB's read-only user.
  - name: QuestDB
    uid: questdb
    type: questdb-questdb-datasource
    isDefault: true
    jsonData:
      server: $QUESTDB_HOST
      port: 8812
      username: $QUESTDB_READONLY_USER
      tlsMode: disable
      # QuestDB takes 64 connections in all.
      maxOpenConnections: 20
      maxIdleConnections: 10
    secureJsonData:
      password: $QUESTDB_READONLY_PASSWORD

  # Grafana's server adds the token to each request, so no browser sees it.
  - name: Tailwatch
    uid: tailwatch
    type: tailwatch-monitor-datasource
    access: proxy
    url: $TAILWATCH_URL
    secureJsonData:
      token: $TAILWATCH_READ_TOKEN
