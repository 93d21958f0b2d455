import { Option, type Command } from 'commander';
import { TailwatchClient, TailwatchError } from '../../client/index.js';
import { InputError } from '../../core/errors.js';
import { groupBy } from '../../core/groups.js';
import { counted } from '../../core/text.js';
import { CONTENTS, type ImportOptions } from '../../files/import/contents.js';
import { BadTick, type Tick } from '../../protocol/ticks.js';
import { ticksInFiles } from '../../sources/file-ticks.js';
import { causeOf } from '../../sources/http.js';
import { monitorAddress } from '../options.js';
import { withReadOptions } from '../read-options.js';
import { note, print, withProgress } from '../terminal.js';

interface Flags extends ImportOptions {
  to: string;
  token?: string;
  jump?: boolean;
  seal?: boolean;
}

const MESSAGES_PER_REQUEST = 1000;
const REASONS_SHOWN = 10;
const MAY_JUMP = ['quote', 'close', 'fx', 'split', 'seal'];

function withFlags(ticks: Tick[], { jump, seal }: Flags): Tick[] {
  const date = ticks.reduce((last, tick) => (tick.type === 'close' && tick.date > last ? tick.date : last), '');
  const all: Tick[] = seal && date ? [...ticks, { type: 'seal', date }] : ticks;
  return jump ? all.map((tick) => (MAY_JUMP.includes(tick.type) ? { ...tick, jump } : tick)) : all;
}

function failureOf(error: unknown, sent: number, url: string): InputError {
  const isUnknown = error instanceof TailwatchError && (error.status === 401 || error.status === 403);
  const cause =
    error instanceof TailwatchError ? error.message : `cannot reach ${new URL(url).host} (${causeOf(error)})`;
  const advice = isUnknown ? 'Set TAILWATCH_TOKEN to a token with the ingest scope.' : 'It is safe to send all again.';
  return new InputError(`${cause}, after ${counted(sent, 'message')}. ${advice}`);
}

/** Refusals that differ only in a date share a line. */
function noteRefusals(reasons: string[]): void {
  const kinds = groupBy(reasons, (reason) => reason.replace(/\d{4}-\d\d-\d\d/g, ''));
  for (const [first, ...others] of [...kinds.values()].slice(0, REASONS_SHOWN))
    note(`refused: ${first}${others.length > 0 ? ` (and ${others.length} like it)` : ''}`);
}

async function send(files: string[], flags: Flags): Promise<void> {
  const client = new TailwatchClient({ url: flags.to, token: flags.token });
  const read = await withProgress('Reading', (progress) => ticksInFiles(files, { ...flags, note, progress }));
  if (read.length === 0) throw new InputError('The files have no messages, and no rows with a close.');
  const reasons = read.flatMap((tick, at) => (tick instanceof BadTick ? [`message ${at + 1}: ${tick.reason}`] : []));
  const ticks = withFlags(
    read.filter((tick): tick is Tick => !(tick instanceof BadTick)),
    flags,
  );
  const total = ticks.length + reasons.length;
  let accepted = 0;
  await withProgress('Sending', async (progress) => {
    for (let sent = 0; sent < ticks.length; sent += MESSAGES_PER_REQUEST) {
      const reply = await client.send(ticks.slice(sent, sent + MESSAGES_PER_REQUEST)).catch((error: unknown) => {
        throw failureOf(error, sent, flags.to);
      });
      accepted += reply.accepted;
      for (const { reason } of reply.rejected) reasons.push(reason);
      progress(sent, ticks.length);
    }
  });
  noteRefusals(reasons);
  await print([`${accepted.toLocaleString('en-US')} of ${counted(total, 'message')} accepted.\n`]);
  if (accepted < total) process.exitCode = 1;
}

export function register(program: Command): void {
  const command = program
    .command('send')
    .summary('send files to a running monitor, as ticks')
    .description('Send any file that "import" reads, or messages as JSON or JSON lines, to a running monitor.')
    .argument('<files...>', 'files, folders of files, or - for JSON on standard input')
    .requiredOption('--to <url>', "the monitor's address", monitorAddress)
    .addOption(new Option('--token <token>', 'a token with the ingest scope').env('TAILWATCH_TOKEN'))
    .option('--id <id>', "the instrument (default: from the file's content or name)")
    .addOption(new Option('--as <content>', 'what the files hold, where they do not say').choices(CONTENTS))
    .option('--seal', 'then seal the last date, without waiting for other closes')
    .option('--jump', 'accept dates that are far past the last seal')
    .addHelpText('after', '\nExample:\n  tailwatch send downloads --to http://127.0.0.1:8080');
  withReadOptions(command).action(send);
}
