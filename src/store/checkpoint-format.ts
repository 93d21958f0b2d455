// A checkpoint is a run of records, so that it can be written between ticks and is never in memory twice:
// its head, the two tables of accepted messages, the daily state, and then the waypoints, the steps and the banks,
// each in groups until an empty one.
import type { Close } from '../core/data.js';
import { InputError } from '../core/errors.js';
import { settingsSchema } from '../core/settings.js';
import { READING_NAMES } from '../methods/indicators/catalogue.js';
import type { FingerprintTable } from '../monitor/intake/accepted-messages.js';
import type { SavedBank, SavedSealedDates, Step } from '../monitor/intake/sealed-dates.js';
import type { Checkpoint } from '../monitor/monitor.js';
import { sealedDatesByName } from './checkpoint-readings.js';
import { isVersion1, migrateVersion1, readVersion1 } from './checkpoint-version-1.js';
import { migrateVersion2, settingsOfVersion2 } from './checkpoint-version-2.js';
import { encodeRecord, RecordReader } from './records.js';
import { UNNAMED_READING } from './unnamed-reading.js';

/** Covers the checkpoint and the journal entries after it. Raising it takes a migration in `decodeCheckpoint`. */
export const STATE_VERSION = 3;

const BANKS_PER_RECORD = 32;
const FIGURES_PER_CLOSE = 5;

type Head = Omit<Checkpoint, 'accepted' | 'sealed'>;

/** A step with its closes packed into one array, which reads ten times as fast as an object for each. */
interface PackedStep extends Step {
  ids: string[];
  figures: Float64Array;
}

function packed({ input, amendments }: Step): PackedStep {
  const figures = new Float64Array(FIGURES_PER_CLOSE * input.closes.length);
  input.closes.forEach(({ close, volume, marketCap, bid, ask }, row) =>
    figures.set([close, volume, marketCap, bid, ask], FIGURES_PER_CLOSE * row),
  );
  return { input: { ...input, closes: [] }, amendments, ids: input.closes.map(({ id }) => id), figures };
}

function unpacked({ input, amendments, ids, figures }: PackedStep): Step {
  const closes = ids.map((id, row): Close => {
    const at = FIGURES_PER_CLOSE * row;
    // prettier-ignore
    return {
      id, day: input.day, close: figures[at], volume: figures[at + 1], marketCap: figures[at + 2], bid: figures[at + 3],
      ask: figures[at + 4],
    };
  });
  return { input: { ...input, closes }, amendments };
}

function* encodeGroups(items: Iterable<unknown>, size: number): Generator<Uint8Array> {
  const group: unknown[] = [];
  for (const item of items) if (group.push(item) === size) yield encodeRecord(group.splice(0));
  if (group.length > 0) yield encodeRecord(group);
  yield encodeRecord([]);
}

function* decodeGroups<Item>(records: RecordReader): Generator<Item> {
  for (let group: Item[]; (group = records.next() as Item[]).length > 0;) yield* group;
}

/** Encodes lazily, a small part at a time, so that the monitor can take ticks in between. */
export function* encodeCheckpoint({ accepted, sealed, ...head }: Checkpoint): Generator<Uint8Array> {
  yield encodeRecord({ version: STATE_VERSION, readingNames: READING_NAMES, checkpoint: head });
  for (const part of [...accepted, sealed.state]) yield encodeRecord(part);
  yield* encodeGroups(sealed.waypoints, 1);
  yield* encodeGroups(sealed.steps.map(packed), 1);
  yield* encodeGroups(sealed.banks, BANKS_PER_RECORD);
}

function checked<Stored extends Head>(record: unknown): Stored {
  const { version, checkpoint } = record as { version: number; checkpoint: Stored };
  if (version > STATE_VERSION) throw newerFormatError('The stored state', version, STATE_VERSION);
  // Settings that are newer than the checkpoint take their defaults.
  const settings = settingsSchema.parse(checkpoint.settings);
  return { ...checkpoint, settings: version < 3 ? settingsOfVersion2(settings) : settings };
}

type States = Pick<SavedSealedDates, 'state' | 'waypoints'> & { steps: PackedStep[] };

/** Version 2 has the state and the waypoints in one record, and the steps in another. */
function decodeStates(records: RecordReader, version: number): States {
  if (version < 3) return { ...(records.next() as States), steps: records.next() as PackedStep[] };
  return {
    state: records.next() as States['state'],
    waypoints: [...decodeGroups<States['waypoints'][number]>(records)],
    steps: [...decodeGroups<PackedStep>(records)],
  };
}

/** `parts` is iterated more than once, and must stay readable until the result's banks have been iterated. */
export function decodeCheckpoint(parts: Iterable<Uint8Array>): Checkpoint {
  if (isVersion1(parts)) return migrateVersion1(checked(readVersion1(parts)));
  const records = new RecordReader(parts);
  const first = records.next() as { version: number; readingNames?: string[] };
  const head = checked(first);
  const accepted: Checkpoint['accepted'] = [records.next() as FingerprintTable, records.next() as FingerprintTable];
  const { steps, ...states } = decodeStates(records, first.version);
  const sealed = sealedDatesByName(
    { ...states, steps: steps.map(unpacked), banks: decodeGroups<SavedBank>(records) },
    first.readingNames ?? UNNAMED_READING,
  );
  return { ...head, accepted, sealed: first.version < 3 ? migrateVersion2(sealed, head.settings) : sealed };
}

/** Reads only the head. Version 1 has no separate head, and is read whole. */
export function decodeCheckpointHead(parts: Iterable<Uint8Array>): Head {
  return checked(isVersion1(parts) ? readVersion1(parts) : new RecordReader(parts).next());
}

export function newerFormatError(what: string, found: number, known: number): InputError {
  return new InputError(
    `${what} has format version ${found}, and this Tailwatch knows versions up to ${known}. ` +
      'It was left untouched: open it with a newer Tailwatch.',
  );
}
