apiVersion: 1

providers:
  - name: Tailwatch
    folder: Tailwatch
    type: file
    options:
      path: /etc/grafana/dashboards
