# Two images: `monitor`, which is the default, and `grafana`. docs/reference/docker.md tells how to run them.

FROM node:24.23.0-bookworm-slim AS packages
WORKDIR /app
COPY package.json package-lock.json ./
# With scripts on, `prepare` would try to build before the source is here.
RUN npm ci --ignore-scripts

FROM packages AS build
COPY tsconfig.json ./
COPY scripts scripts
COPY src src
RUN npm run build
RUN npm prune --omit=dev --ignore-scripts

# Bundling needs esbuild alone, so the plugin's own packages, which are for its tests, are not installed.
FROM packages AS plugin
COPY tsconfig.json ./
COPY src src
COPY plugins/datasource plugins/datasource
RUN node plugins/datasource/scripts/build.js

FROM grafana/grafana:13.3.1 AS grafana
# Outside the data volume, which would hide the plugins of a newer image.
ENV GF_PATHS_PLUGINS=/opt/grafana-plugins
ENV GF_PLUGINS_ALLOW_LOADING_UNSIGNED_PLUGINS=tailwatch-monitor-datasource
USER root
RUN mkdir -p /opt/grafana-plugins && chown 472:0 /opt/grafana-plugins
USER 472
RUN grafana cli --pluginsDir /opt/grafana-plugins plugins install questdb-questdb-datasource 0.1.8
COPY --from=plugin /app/plugins/datasource/dist /opt/grafana-plugins/tailwatch-monitor-datasource

FROM node:24.23.0-bookworm-slim AS monitor
ENV NODE_ENV=production
ENV TAILWATCH_STATE=/var/lib/tailwatch
WORKDIR /app
COPY package.json LICENSE ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY scripts/compose-start.sh scripts/
RUN mkdir /var/lib/tailwatch && chown node:node /var/lib/tailwatch
USER node
VOLUME /var/lib/tailwatch
EXPOSE 8080
# Not /readyz, as a standby is healthy and never ready. This image has neither curl nor wget.
HEALTHCHECK --interval=10s --timeout=5s --start-period=5m \
  CMD ["node", "-e", "fetch('http://127.0.0.1:8080/healthz').then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["node", "/app/dist/cli/main.js"]
CMD ["demo", "--host", "0.0.0.0"]
