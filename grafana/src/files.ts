import type { DashboardBuilder } from '@grafana/grafana-foundation-sdk/dashboard';
import { stringify } from 'yaml';
import { alertRules } from './alert-rules.js';
import { bank } from './bank.js';
import { contacts } from './contacts.js';
import { health } from './health.js';
import { network } from './network.js';
import { ratings } from './ratings.js';
import { regions } from './regions.js';
import { wallboard } from './wallboard.js';

function jsonOf(builder: DashboardBuilder): string {
  const dashboard = builder.build();
  // A hidden variable is worked out anew at each refresh, and has no place in a link.
  for (const variable of dashboard.templating?.list ?? []) variable.skipUrlSync = Boolean(variable.hide);
  // The SDK's default placement hides links and annotations in a menu. With no placement, Grafana shows them.
  for (const control of [...(dashboard.links ?? []), ...(dashboard.annotations?.list ?? [])]) delete control.placement;
  return `${JSON.stringify(dashboard, null, 2)}\n`;
}

function yamlOf(provisioning: object): string {
  // The round trip through JSON drops the SDK's functions, and keeps YAML from using aliases for repeated objects.
  const text = stringify(JSON.parse(JSON.stringify(provisioning)), {
    lineWidth: 120,
    version: '1.1',
    singleQuote: true,
  });
  return `# Made from grafana/src by npm run dashboards.\n${text}`;
}

/** The text of each generated file, by its path from the project's root. */
export function generatedFiles(): Map<string, string> {
  const dashboards = Object.entries({ wallboard, ratings, bank, regions, network, health });
  return new Map([
    ...dashboards.map(([name, build]) => [`grafana/dashboards/${name}.json`, jsonOf(build())] as const),
    ['grafana/provisioning/alerting/tailwatch.yaml', yamlOf(alertRules())],
    ...contacts().map(([name, contact]) => [`grafana/provisioning/contacts/${name}.yaml`, yamlOf(contact)] as const),
  ]);
}
