// The flags of `tailwatch network`, and how they bear on the settings.
import { extname } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Dataset } from '../core/data.js';
import type { Day } from '../core/dates.js';
import { InputError } from '../core/errors.js';
import { DEFAULT_SETTINGS, MAX_NETWORK_BANKS, settingsSchema, type NetworkSettings } from '../core/settings.js';
import { validate } from '../core/validation.js';
import { GRAPH_FORMATS, type GraphFormat } from '../methods/network/export.js';
import { date, formatOption, positiveNumber, repeated, wholeNumber } from './options.js';
import type { ReadFlags } from './read-options.js';
import { checkRange } from './selection.js';
import { FORMATS, type Format } from './table.js';

interface ExportFile {
  path: string;
  format: GraphFormat;
}

export interface NetworkFlags
  extends ReadFlags, Partial<Omit<NetworkSettings, 'banks' | 'block_length' | 'edge_rule'>> {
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

export function checkFlags(flags: NetworkFlags): void {
  checkRange(flags.from, flags.to);
  if (!flags.rolling && flags.from !== undefined && flags.window !== undefined) {
    throw new InputError('--from and --window both say where the window starts: give one of them.');
  }
  if (!flags.rolling && flags.schedule) throw new InputError('--schedule needs --rolling.');
  if (flags.format === 'graphml' && (flags.rolling || flags.summary)) {
    throw new InputError('GraphML holds the graph of one window, so it cannot go with --rolling or --summary.');
  }
}

/** Flags win over tailwatch.json. */
export function withFlags(data: Dataset, flags: NetworkFlags): Dataset {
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

function addScopeOptions(command: Command): Command {
  return command
    .option('--from <date>', 'the first date (default: the start of the history)', date)
    .option('--to <date>', 'the last date (default: its end)', date)
    .option(
      '--window <n>',
      'the latest n dates up to --to; with --rolling, up to each date (default there: 378)',
      wholeNumber(1),
    )
    .option('--bank <id>', 'only this bank; may be repeated', repeated(String))
    .option(
      '--largest <n>',
      'only the n largest (default: all; 100 with --rolling)',
      wholeNumber(2, MAX_NETWORK_BANKS),
    );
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
    .option('--export <file>', 'also write the graph as .csv, .json or .graphml; may be repeated', repeated(exportFile))
    .addOption(formatOption().choices([...FORMATS, 'graphml']));
}

/** A flag that overrides a setting, in the setting's own words. */
function settingOption(flags: string, name: keyof NetworkSettings): Option {
  const help = SETTINGS.shape[name].description?.replace(/^./, (first) => first.toLowerCase());
  return new Option(flags, `${help} (default: ${DEFAULT_SETTINGS.network[name]})`);
}

function addMethodOptions(command: Command): Command {
  const { returns, edge_rule: edgeRule, schedule } = SETTINGS.shape;
  return command
    .optionsGroup('Method (tailwatch.json may set other defaults):')
    .addOption(settingOption('--returns <kind>', 'returns').choices(returns.unwrap().options))
    .addOption(settingOption('--tau <share>', 'tau').argParser(share))
    .addOption(settingOption('--lags <n>', 'lags').argParser(wholeNumber(1)))
    .addOption(settingOption('--replicates <n>', 'replicates').argParser(wholeNumber(1)))
    .addOption(settingOption('--block-length <n>', 'block_length').argParser(blockLength))
    .addOption(settingOption('--edge-rule <rule>', 'edge_rule').choices(edgeRule.unwrap().options))
    .addOption(settingOption('--level <share>', 'level').argParser(share))
    .addOption(settingOption('--schedule <period>', 'schedule').choices(schedule.unwrap().options))
    .addOption(settingOption('--seed <n>', 'seed').argParser(wholeNumber(0, 2 ** 32 - 1)))
    .option(
      '--workers <n>',
      'how many threads to use, which does not change the result (default: one a core, up to 8)',
      wholeNumber(1, MAX_WORKERS),
    );
}

export function withNetworkOptions(command: Command): Command {
  return addMethodOptions(addOutputOptions(addScopeOptions(command)));
}
