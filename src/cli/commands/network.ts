import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import type { Cell } from '../../core/csv.js';
import type { Dataset } from '../../core/data.js';
import { formatDay } from '../../core/dates.js';
import { estimateNetwork, pairsOf, type NetworkEstimate } from '../../methods/network/estimate.js';
import { BANK_COLUMNS, exportGraph } from '../../methods/network/export.js';
import { graphOf, thresholdGraph, type Graph } from '../../methods/network/graph.js';
import { rollingNetwork } from '../../methods/network/rolling.js';
import { checkFlags, withFlags, withNetworkOptions, type NetworkFlags } from '../network-options.js';
import { loadDataset, withReadOptions } from '../read-options.js';
import { printTable } from '../table.js';
import { note, print, withProgress } from '../terminal.js';

async function rollingRows(data: Dataset, { from, to, bank, workers }: NetworkFlags): Promise<Cell[][]> {
  const rows: Cell[][] = [];
  const firstAbsence = new Map<string, string>();
  await withProgress('Rolling', async (onProgress) => {
    for await (const { day, view } of rollingNetwork(data, { from, to, banks: bank }, { workers, onProgress })) {
      rows.push('reason' in view ? [formatDay(day), null, null] : [view.date, view.index, view.density]);
      const absences = 'reason' in view ? [{ id: 'every bank', reason: view.reason }] : view.left_out;
      for (const { id, reason } of absences) {
        if (!firstAbsence.has(id)) firstAbsence.set(id, `${id} is left out, first on ${formatDay(day)}: ${reason}`);
      }
    }
  });
  for (const absence of firstAbsence.values()) note(absence);
  const { banks } = data.settings.network;
  if ((bank ?? data.banks).length > banks) note(`The network covers the largest ${banks} banks; see --largest.`);
  return rows;
}

function describe({ window, banks, edges, index, density, threshold, simulated, left_out }: Graph): void {
  for (const { id, reason } of left_out) note(`${id} is left out: ${reason}`);
  note(
    `${banks.length} ${simulated ? 'simulated ' : ''}banks, ${window.from} to ${window.to} (${window.dates} dates): ` +
      `index ${index.toFixed(3)}, density ${density.toFixed(3)}`,
  );
  if (threshold !== null) note(`The threshold graph keeps the ${edges.length} edges that weigh over ${threshold}`);
}

function* pairRows(estimate: NetworkEstimate, threshold?: number): Generator<Cell[]> {
  for (const { from, to, rho, q, p, edge } of pairsOf(estimate)) {
    if (threshold === undefined || (edge && rho[0] > threshold)) yield [from, to, ...rho, q, p, edge];
  }
}

function printWindow(estimate: NetworkEstimate, graph: Graph, flags: NetworkFlags): Promise<void> {
  const { format } = flags;
  if (format === 'graphml') return print(exportGraph(graph, format));
  if (flags.summary) {
    const { window, banks, edges, index, density } = estimate.figures;
    const row = [window.from, window.to, window.dates, banks.length, edges.length, index, density];
    return printTable(['from', 'to', 'dates', 'banks', 'edges', 'index', 'density'], [row], format);
  }
  if (flags.edges || flags.thresholdGraph) {
    const lags = Array.from({ length: graph.settings.lags }, (_, at) => `rho${at + 1}`);
    const rows = pairRows(estimate, flags.thresholdGraph ? (graph.threshold ?? Infinity) : undefined);
    return printTable(['from', 'to', ...lags, 'q', 'p', 'edge'], rows, format);
  }
  const rows = graph.banks.map((bank) => BANK_COLUMNS.map((column) => bank[column]));
  return printTable(BANK_COLUMNS, rows, format);
}

async function run(dir: string, flags: NetworkFlags): Promise<void> {
  checkFlags(flags);
  const data = withFlags(await loadDataset(dir, flags), flags);
  if (flags.rolling && flags.format !== 'graphml') {
    return printTable(['date', 'index', 'density'], await rollingRows(data, flags), flags.format);
  }
  const { from, to, bank: banks, window: dates, largest, workers } = flags;
  const estimate = await withProgress('Bootstrap', (onProgress) =>
    estimateNetwork(data, { from, to, banks, dates, largest }, { workers, onProgress }),
  );
  const whole = graphOf(estimate, data);
  const graph = flags.thresholdGraph ? thresholdGraph(whole, flags.threshold) : whole;
  describe(graph);
  for (const { path, format } of flags.export ?? []) {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, [...exportGraph(graph, format)].join(''));
  }
  return printWindow(estimate, graph, flags);
}

export function register(program: Command): void {
  const command = program
    .command('network')
    .description('estimate which banks pass tail risk to which')
    .argument('<dir>', 'a data folder')
    .addHelpText(
      'after',
      `
Examples:
  tailwatch network data --from 2007-08-03 --to 2009-07-02
  tailwatch network data --window 378 --threshold-graph --export network.graphml
  tailwatch network data --rolling --from 2020-01-01`,
    )
    .action(run);
  withReadOptions(withNetworkOptions(command));
}
