import { describe, expect, it } from 'vitest';
import { generatedFiles } from '../../grafana/src/files.js';
import { CLUSTER_COLOURS } from '../../src/protocol/colours.js';
import { DASHBOARD_FILES, DASHBOARDS, provisioning, RULES, textOf } from './provisioned.js';

const PANELS = DASHBOARDS.flatMap((dashboard) => dashboard.panels);
const SOURCES = provisioning('datasources').datasources;

describe('the Grafana files', () => {
  it('are what npm run dashboards makes', () => {
    const files = generatedFiles();
    for (const [path, text] of files) expect(textOf(path) === text, `${path} is out of date`).toBe(true);
    expect([...files.keys()]).toEqual(expect.arrayContaining(DASHBOARD_FILES));
  });

  it('name only data sources that are provisioned', () => {
    const known = SOURCES.map(({ type, uid }) => ({ type, uid }));
    for (const { templating, annotations, panels } of DASHBOARDS) {
      const parts = [...(templating.list ?? []), ...(annotations.list ?? []), ...panels];
      for (const { datasource } of [...parts, ...panels.flatMap((panel) => panel.targets)]) {
        expect(known).toContainEqual(datasource);
      }
    }
    for (const { data } of RULES) expect(data.map((step) => step.datasourceUid)).toEqual(['questdb', '__expr__']);
  });

  it('take secrets from the environment, into secure settings', () => {
    expect(SOURCES.map((source) => source.secureJsonData)).toEqual([
      { password: '$QUESTDB_READONLY_PASSWORD' },
      { token: '$TAILWATCH_READ_TOKEN' },
    ]);
    expect(JSON.stringify(SOURCES.map((source) => source.jsonData))).not.toMatch(/password|token/i);
  });

  it('have alert rules that provisioning leaves as they are', () => {
    expect(JSON.stringify(RULES)).not.toContain('$');
    expect(new Set(RULES.map((rule) => rule.uid)).size).toBe(RULES.length);
    for (const { uid } of RULES) expect(uid.length).toBeLessThanOrEqual(40);
  });

  it('fill each row of the grid, with no overlap', () => {
    for (const { uid, panels } of DASHBOARDS) {
      const cells = panels.flatMap(({ gridPos: { x, y, w, h } }) =>
        Array.from({ length: w * h }, (_, at) => (y + Math.floor(at / w)) * 24 + x + (at % w)),
      );
      expect(cells.sort((left, right) => left - right).join(), uid).toBe(cells.map((_, at) => at).join());
    }
  });

  it("give each cluster the wallboard's colour, wherever it is shown", () => {
    const overrides = PANELS.flatMap((panel) => panel.fieldConfig?.overrides ?? []);
    const looks = (name, id) =>
      overrides
        .filter(({ matcher }) => matcher.options === name)
        .map(({ properties }) => properties.find((property) => property.id === id).value);
    const palettes = [
      ...[...looks('Rating', 'mappings'), ...looks('Nearest cluster', 'mappings')].map(([{ options }]) =>
        CLUSTER_COLOURS.map((_, at) => options[at + 1].color),
      ),
      ...looks('Mean cluster', 'thresholds').map(({ steps }) => steps.map((step) => step.color)),
      ...looks('Cluster 1', 'color').map((_, panel) =>
        CLUSTER_COLOURS.map((_, at) => looks(`Cluster ${at + 1}`, 'color')[panel].fixedColor),
      ),
    ];
    expect(palettes.length).toBeGreaterThan(10);
    for (const palette of palettes) expect(palette).toEqual(CLUSTER_COLOURS);
  });
});
