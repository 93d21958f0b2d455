import { styleText } from 'node:util';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { lastValueFrom, tap } from 'rxjs';
import { isEvent, TailwatchClient, TailwatchError, type Snapshot, type StreamItem } from '../../client/index.js';
import { InputError } from '../../core/errors.js';
import { printable } from '../../core/text.js';
import { describeDrivers } from '../../monitor/wording/drivers.js';
import { describeEvent, EVENT_TYPES, type EventType, type MonitorEvent } from '../../protocol/events.js';
import { monitorAddress, repeated } from '../options.js';
import { note } from '../terminal.js';

interface Flags {
  bank?: string[];
  country?: string[];
  region?: string[];
  type?: EventType[];
  token?: string;
  json?: boolean;
}

const RISKIEST_SHOWN = 5;
const SEVERITY_STYLES = { critical: 'red', warning: 'yellow', info: 'dim' } as const;

function eventType(text: string): EventType {
  const type = EVENT_TYPES.find((known) => known === text);
  if (!type) throw new InvalidArgumentError(`Give one of ${EVENT_TYPES.join(', ')}.`);
  return type;
}

function eventLines(event: MonitorEvent): string[] {
  const severity = event.severity.padEnd('critical'.length);
  const shown = process.stdout.isTTY ? styleText(SEVERITY_STYLES[event.severity], severity) : severity;
  const drivers = 'drivers' in event ? describeDrivers(event.drivers) : [];
  const indent = ' '.repeat(event.date.length + severity.length + 6);
  return [`${event.date}  ${shown}  ${printable(describeEvent(event))}`, ...drivers.map((driver) => indent + driver)];
}

function snapshotLines({ banks, date, peers, simulated }: Snapshot): string[] {
  const graded = banks.filter(({ grade, status }) => grade !== null && status !== 'retired');
  const riskiest = (graded.length > 0 ? graded : banks).toSorted(
    (left, right) => (right.probability ?? 0) - (left.probability ?? 0),
  );
  const lines = riskiest.slice(0, RISKIEST_SHOWN).map(({ id, name, grade, halted, rank, rating, reason }) => {
    const facts = [
      grade && `grade ${grade}`,
      halted && 'halted',
      rank === null ? reason : `rank ${rank}, cluster ${rating}`,
    ];
    return printable(`  ${name} (${id}): ${facts.filter(Boolean).join(', ')}`);
  });
  return [`${peers} ${simulated ? 'simulated ' : ''}banks are ranked, as of ${date ?? 'no seal yet'}`, ...lines];
}

function show(item: StreamItem, flags: Flags): void {
  let lines: string[] = [];
  if (item.type === 'reset' || item.type === 'warning') note(`warning: ${item.message}`);
  if (item.type === 'snapshot' && !flags.json) lines = snapshotLines(item);
  if (isEvent(item)) lines = flags.json ? [JSON.stringify(item)] : eventLines(item);
  for (const line of lines) process.stdout.write(`${line}\n`);
}

async function watch(url: string, flags: Flags): Promise<void> {
  const { bank: banks, country: countries, region: regions, type: types, token } = flags;
  let isLost = false;
  const onItem = (item: StreamItem): void => {
    if (item.type !== 'connection') return show(item, flags);
    if (item.state === 'lost' && !isLost) note(`warning: no connection to ${url} (${item.reason}); trying again`);
    if (item.state === 'open' && isLost) note('note: connected');
    isLost = item.state === 'lost';
  };
  try {
    await lastValueFrom(
      new TailwatchClient({ url, token }).stream({ banks, countries, regions, types }).pipe(tap(onItem)),
    );
  } catch (error) {
    if (!(error instanceof TailwatchError)) throw error;
    throw new InputError(error.status === 401 ? `${error.message}: set TAILWATCH_TOKEN` : error.message);
  }
}

export function register(program: Command): void {
  program
    .command('watch')
    .description("follow a monitor's events in the terminal; it reconnects and misses nothing")
    .argument('<url>', "the monitor's address", monitorAddress)
    .option('--bank <id>', 'only this bank; may be repeated', repeated(String))
    .option('--country <code>', 'only banks of this country; may be repeated', repeated(String))
    .option('--region <name>', 'only banks of this region; may be repeated', repeated(String))
    .option('--type <type>', `only this type of event: ${EVENT_TYPES.join(', ')}; may be repeated`, repeated(eventType))
    .addOption(new Option('--token <token>', 'a token with the read scope').env('TAILWATCH_TOKEN'))
    .option('--json', 'print the events as JSON lines')
    .addHelpText('after', '\nExample:\n  tailwatch watch http://127.0.0.1:8080 --type grade --type shock')
    .action(watch);
}
