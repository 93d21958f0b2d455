import { Option, type Command } from 'commander';
import { formatDay, MS_PER_DAY, type Day } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import { counted } from '../../core/text.js';
import { validate } from '../../core/validation.js';
import { readSourceEntries, type SourceEntries } from '../../sources/config.js';
import { Holdings } from '../../sources/folder/holdings.js';
import { DEFAULT_HISTORY_DAYS } from '../../sources/folder/update.js';
import { PRESETS } from '../../sources/presets.js';
import { contactSchema } from '../../sources/sec/index.js';
import { addBanks, hasPassingFailure, symbols, withSources } from '../folder-sources.js';
import { date, repeated } from '../options.js';
import { note, print } from '../terminal.js';

const VENDORS = ['yahoo', 'alpaca'] as const;

interface Flags {
  banks?: string[];
  preset?: string[];
  source?: (typeof VENDORS)[number];
  from?: Day;
  contact?: string;
}

const YAHOO_TERMS =
  'note: Yahoo Finance is an unofficial source, with no promise of service. Its prices are delayed in places ' +
  '(15 minutes in London), and its terms allow personal use only.';

const WITHOUT_NETWORK =
  'Without a network, "tailwatch import FILE... --into DIR" makes a folder from downloaded files, and "tailwatch demo" ' +
  'runs on simulated data. Behind a proxy, set HTTPS_PROXY.';

function preset(name: string): string {
  if (Object.hasOwn(PRESETS, name)) return name;
  throw new InputError(`There is no preset "${name}". Give one of ${Object.keys(PRESETS).join(', ')}.`);
}

/** The `sources` block for the folder's settings. A second run keeps what the first one chose. */
function entriesFor(dir: string, written: SourceEntries, { source, from, contact }: Flags): SourceEntries {
  const today = Math.floor(Date.now() / MS_PER_DAY);
  if (from !== undefined && from >= today) throw new InputError('--from must be a date in the past.');
  const present = VENDORS.find((name) => name in written);
  if (present && source && present !== source)
    throw new InputError(`${dir} follows ${present}. The closes of two vendors differ, so give another folder.`);
  const vendor = source ?? present ?? 'yahoo';
  const entries = { ...written, [vendor]: { from: formatDay(today - DEFAULT_HISTORY_DAYS), ...written[vendor] } };
  if (from !== undefined) entries[vendor].from = formatDay(from);
  if (vendor === 'yahoo') entries.ecb ??= {};
  if (contact !== undefined) entries.sec = { ...written.sec, contact: validate(contactSchema, contact, '--contact') };
  return entries;
}

async function init(dir: string, flags: Flags): Promise<void> {
  const ids = [...(flags.preset ?? []).flatMap((name) => PRESETS[name]), ...(flags.banks ?? [])];
  if (ids.length === 0)
    throw new InputError(`Say which banks: --banks JPM,BAC,HSBA.L, or --preset ${Object.keys(PRESETS).join(' or ')}.`);
  const [written, holdings] = [await readSourceEntries(dir), await Holdings.read(dir)];
  if (holdings.banks.size > 0 && !VENDORS.some((name) => name in written)) {
    throw new InputError(
      `${dir} has banks from elsewhere, whose ids and closes may not be the vendor's. Give another folder, or add "sources" to its settings.`,
    );
  }
  const entries = entriesFor(dir, written, flags);
  if (entries.yahoo) note(YAHOO_TERMS);
  const round = await withSources(
    dir,
    (sources) => addBanks(Object.assign(sources, { unsaved: { ...entries } }), holdings, ids),
    entries,
  );

  const count = new Set([...holdings.banks.keys(), ...round.added]).size;
  if (count === 0)
    throw new InputError(
      `No bank could be fetched, so nothing was written. ${hasPassingFailure(round) ? WITHOUT_NETWORK : 'Check the symbols.'}`,
    );
  if (hasPassingFailure(round)) {
    const isBankMissing = round.answers.some(
      ({ instrument: { id }, failure }) => failure?.isUnknownSymbol === false && !round.added.includes(id),
    );
    const remedy = isBankMissing ? 'The same command' : `"tailwatch update ${dir}"`;
    throw new InputError(
      `${dir} has ${counted(count, 'bank')}, but not all could be fetched. ${remedy} fetches the rest.`,
    );
  }
  if (!entries.sec)
    note('note: with --contact EMAIL, the reports of US banks come from the SEC, for SRISK and the book ratios.');
  await print([`${dir} has ${counted(count, 'bank')}. To watch them: tailwatch serve ${dir} --state state\n`]);
}

export function register(program: Command): void {
  program
    .command('init')
    .summary('make a data folder that follows real banks')
    .description(
      'Download the history of real banks into a data folder, which "tailwatch serve" then keeps up to date.',
    )
    .argument('<dir>', 'the data folder; a run that was cut short is taken up again')
    .option('--banks <symbols>', "the vendor's symbols, such as JPM,BAC,HSBA.L", symbols)
    .option('--preset <name>', `a list of banks: ${Object.keys(PRESETS).join(', ')}; may be repeated`, repeated(preset))
    .addOption(new Option('--source <vendor>', 'where prices come from (default: yahoo)').choices(VENDORS))
    .option('--from <date>', 'where the history begins (default: five years ago)', date)
    .option('--contact <email>', 'your e-mail address, which the SEC asks for; without it there are no reports')
    .addHelpText(
      'after',
      "\nAlpaca's key comes from APCA_API_KEY_ID and APCA_API_SECRET_KEY." +
        '\n\nExamples:\n  tailwatch init banks --preset us-large\n  tailwatch init banks --banks JPM,BAC,HSBA.L --contact risk@example.com',
    )
    .action(init);
}
