// The committed files, as Grafana would read them.
import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'yaml';

const ROOT = new URL('../../', import.meta.url);

export const textOf = (path) => readFileSync(new URL(path, ROOT), 'utf8');
export const provisioning = (kind) => parse(textOf(`grafana/provisioning/${kind}/tailwatch.yaml`));

export const DASHBOARD_FILES = readdirSync(new URL('grafana/dashboards', ROOT)).map(
  (name) => `grafana/dashboards/${name}`,
);
export const DASHBOARDS = DASHBOARD_FILES.map((path) => JSON.parse(textOf(path)));
export const RULES = provisioning('alerting').groups.flatMap((group) => group.rules);
