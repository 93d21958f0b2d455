# The place for the contact point and the notification policy. Compose mounts one of ../contacts over this file.
# For a Grafana of your own, copy one here. See docs/reference/grafana.md.
apiVersion: 1
