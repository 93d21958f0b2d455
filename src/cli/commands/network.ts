import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Cell } from '../../core/csv.js';
import type { Dataset } from '../../core/data.js';
import { formatDay, type Day } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import { MAX_NETWORK_BANKS, settingsSchema, type NetworkSettings } from '../../core/settings.js';
import { validate } from '../../core/validation.js';
import { estimateNetwork, pairsOf, type NetworkEstimate } from '../../network/estimate.js';
import { BANK_COLUMNS, exportGraph, GRAPH_FORMATS, type GraphFormat } from '../../network/export.js';
import { graphOf, thresholdGraph, type Graph } from '../../network/graph.js';
import { rollingNetwork } from '../../network/rolling.js';
import { date, formatOption, positiveNumber, repeated, wholeNumber } from '../options.js';
import { loadDataset, withReadOptions, type ReadFlags } from '../read-options.js';
import { FORMATS, printTable, type Format } from '../table.js';
import { note, print, withProgress } from '../terminal.js';

interface ExportFile {
  path: string;
  format: GraphFormat;
}

interface Flags extends ReadFlags, Partial<Omit<NetworkSettings, 'banks' | 'block_length' | 'edge_rule'>> {
  from?: Day;
  to?: Day;
  bank?: string[];
  largest?: number;
  edges?: boolean;
  summary?: boolean;
  rolling?: boolean;
  thresholdGraph?: boolean;
  threshold?: number;
  export?: ExportFile[];
  format?: Format | 'graphml';
  blockLength?: NetworkSettings['block_length'];
  edgeRule?: NetworkSettings['edge_rule'];
  workers?: number;
}

const SETTINGS = settingsSchema.shape.network.unwrap();
const MAX_WORKERS = 64;

function exportFile(path: string): ExportFile {
  const format = GRAPH_FORMATS.find((name) => extname(path).toLowerCase() === `.${name}`);
  if (!format) throw new InvalidArgumentError('Give a name that ends in .csv, .json or .graphml.');
  return { path, format };
}

function blockLength(text: string): NetworkSettings['block_length'] {
  if (text === 'politis-white') return text;
  if (Number(text) >= 1 && Number(text) < Infinity) return Number(text);
  throw new InvalidArgumentError('Give a number of 1 or more, or politis-white.');
}

function share(text: string): number {
  if (Number(text) > 0 && Number(text) < 1) return Number(text);
  throw new InvalidArgumentError('Give a number between 0 and 1, such as 0.05 for 5%.');
}

function checkFlags(flags: Flags): void {
  if (flags.from !== undefined && flags.to !== undefined && flags.from > flags.to) {
    throw new InputError('--from is later than --to.');
  }
  if (!flags.rolling && flags.from !== undefined && flags.window !== undefined) {
    throw new InputError('--from and --window both say where the window starts: give one of them.');
  }
  if (!flags.rolling && flags.schedule) throw new InputError('--schedule needs --rolling.');
  if (flags.format === 'graphml' && (flags.rolling || flags.summary)) {
    throw new InputError('GraphML holds the graph of one window, so it cannot go with --rolling or --summary.');
  }
}

/** Flags win over tailwatch.json. */
function withFlags(data: Dataset, flags: Flags): Dataset {
  const { returns, tau, lags, replicates, level, seed, schedule } = flags;
  const given = Object.entries({
    returns,
    tau,
    lags,
    replicates,
    level,
    seed,
    schedule,
    banks: flags.largest,
    window: flags.rolling ? flags.window : undefined,
    block_length: flags.blockLength,
    edge_rule: flags.edgeRule,
  }).filter(([, value]) => value !== undefined);
  const network = validate(SETTINGS, { ...data.settings.network, ...Object.fromEntries(given) }, 'flags');
  return { ...data, settings: { ...data.settings, network } };
}

async function rollingRows(data: Dataset, { from, to, bank, workers }: Flags): Promise<Cell[][]> {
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

function printWindow(estimate: NetworkEstimate, graph: Graph, flags: Flags): Promise<void> {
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

async function run(dir: string, flags: Flags): Promise<void> {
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

function addOutputOptions(command: Command): Command {
  return command
    .optionsGroup('What to give (default: a row for each bank):')
    .option('--edges', 'every ordered pair, with its cross-quantilogram and its test')
    .addOption(new Option('--summary', 'one row, with the index and the density').conflicts('edges'))
    .addOption(
      new Option('--rolling', 'the index and the density on each date, as the monitor has them').conflicts([
        'edges',
        'summary',
        'thresholdGraph',
        'threshold',
        'export',
      ]),
    )
    .option('--threshold-graph', 'only the edges that weigh more than the mean of the 100 strongest')
    .addOption(
      new Option('--threshold <weight>', 'only the edges that weigh more than this')
        .argParser(positiveNumber)
        .implies({ thresholdGraph: true }),
    )
    .option('--export <file>', 'also write the graph as .csv, .json or .graphml (repeatable)', repeated(exportFile))
    .addOption(formatOption().choices([...FORMATS, 'graphml']));
}

function addMethodOptions(command: Command): Command {
  const { returns, edge_rule: edgeRule, schedule } = SETTINGS.shape;
  const choice = (flags: string, help: string, choices: readonly string[]): Option =>
    new Option(flags, help).choices(choices);
  return command
    .optionsGroup('Method (defaults in brackets, unless tailwatch.json sets others):')
    .addOption(
      choice('--returns <kind>', 'log returns of one date, or their mean over two [two-day]', returns.unwrap().options),
    )
    .option('--tau <share>', 'the quantile that makes a hit [0.05]', share)
    .option('--lags <n>', 'the lags that are tested [10]', wholeNumber(1))
    .option('--replicates <n>', 'of the bootstrap [1000]', wholeNumber(1))
    .option('--block-length <n>', 'the mean length of its blocks, or politis-white to estimate it [5]', blockLength)
    .addOption(choice('--edge-rule <rule>', 'what makes an edge [plain: p up to the level]', edgeRule.unwrap().options))
    .option('--level <share>', 'of the test, or the false discovery rate [0.05]', share)
    .addOption(
      choice('--schedule <period>', 'how often --rolling tests the edges [monthly]', schedule.unwrap().options),
    )
    .option('--seed <n>', 'of the bootstrap [1]', wholeNumber(0, 2 ** 32 - 1))
    .option(
      '--workers <n>',
      'threads, which do not change the result [one a core, up to 8]',
      wholeNumber(1, MAX_WORKERS),
    );
}

export function register(program: Command): void {
  const command = program
    .command('network')
    .description('who passes tail risk to whom: the cross-quantilogram network')
    .argument('<dir>', 'a data folder')
    .option('--from <date>', 'the first date (default: the start of the history)', date)
    .option('--to <date>', 'the last date (default: its end)', date)
    .option('--window <n>', 'the latest n dates up to --to; with --rolling, up to each date (378)', wholeNumber(1))
    .option('--bank <id>', 'only these banks (repeatable)', repeated(String))
    .option('--largest <n>', 'only the n largest (default: all; 100 with --rolling)', wholeNumber(2, MAX_NETWORK_BANKS))
    .addHelpText(
      'after',
      `
Examples:
  tailwatch network data --from 2007-08-03 --to 2009-07-02
  tailwatch network data --window 378 --threshold-graph --export network.graphml
  tailwatch network data --rolling --from 2020-01-01`,
    )
    .action(run);
  withReadOptions(addMethodOptions(addOutputOptions(command)));
}
