import type { DashboardBuilder } from '@grafana/grafana-foundation-sdk/dashboard';
import { stringify } from 'yaml';
import { alertRules } from './alert-rules.js';
import { bank } from './bank.js';
import { health } from './health.js';
import { network } from './network.js';
import { regions } from './regions.js';
import { wallboard } from './wallboard.js';

function jsonOf(builder: DashboardBuilder): string {
  const dashboard = builder.build();
  // A hidden variable is worked out anew at each refresh, and has no place in a link.
  for (const variable of dashboard.templating?.list ?? []) variable.skipUrlSync = Boolean(variable.hide);
  return `${JSON.stringify(dashboard, null, 2)}\n`;
}

/** The text of each generated file, by its path from the project's root. */
export function generatedFiles(): Map<string, string> {
  const dashboards = Object.entries({ wallboard, bank, regions, network, health });
  const rules = stringify(JSON.parse(JSON.stringify(alertRules())), { lineWidth: 120 });
  return new Map([
    ...dashboards.map(([name, build]) => [`grafana/dashboards/${name}.json`, jsonOf(build())] as const),
    ['grafana/provisioning/alerting/tailwatch.yaml', `# Made from grafana/src by npm run dashboards.\n${rules}`],
  ]);
}
