// The `sources` block of tailwatch.json, and the sources that it names.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { toDay, type Day } from '../core/dates.js';
import { InputError, messageOf, type Note } from '../core/errors.js';
import { validate } from '../core/validation.js';
import { readSettingsJson, SETTINGS_FILE } from '../files/settings-file.js';
import { isoDate } from '../protocol/fields.js';
import type { Clock } from './clock.js';
import type { Instrument, OpenSource, Source, SourceContext } from './source.js';
import { loadModule } from './user-module.js';

/** Each is loaded only when it is used. */
const BUILT_IN: Record<string, () => Promise<OpenSource>> = {
  yahoo: async () => (await import('./yahoo/index.js')).openYahoo,
  alpaca: async () => (await import('./alpaca/index.js')).openAlpaca,
  sec: async () => (await import('./sec/index.js')).openSec,
  ecb: async () => (await import('./ecb.js')).openEcb,
  kafka: async () => (await import('./kafka.js')).openKafka,
};

export const entrySchema = z.looseObject({
  module: z.string().optional().describe('The file of a source of your own, inside the data folder'),
  from: isoDate.optional().describe("Where a new bank's history begins. By default, the folder's first date"),
  only: z
    .array(z.string())
    .optional()
    .describe('The only ids that it is asked for. Of two sources of closes, the first that covers an id is used'),
  except: z.array(z.string()).optional().describe('Ids that it is not asked for'),
});
const fileSchema = z.object({ sources: z.record(z.string().regex(/^[\w-]{1,40}$/), entrySchema).default({}) });

const method = z.custom((value) => typeof value === 'function', 'must be a function').optional();
const sourceSchema = z
  .object({
    gives: z.enum(['closes', 'rates', 'reports']).optional(),
    everyMinutes: z.number().positive().optional(),
    history: method,
    ticks: method,
    probe: method,
  })
  .refine(({ history, ticks }) => history ?? ticks, 'it must have history, ticks or both');

export type SourceEntries = z.output<typeof fileSchema>['sources'];

export interface NamedSource {
  name: string;
  source: Source;
  /** Where the history of a new bank begins. */
  from: Day | undefined;
  covers: (instrument: Instrument) => boolean;
}

export interface SharedContext {
  clock: Clock;
  signal: AbortSignal;
  note: Note;
}

const MOST_NOTES_KEPT = 1000;

export async function readSourceEntries(dir: string): Promise<SourceEntries> {
  const file = join(dir, SETTINGS_FILE);
  return existsSync(file) ? validate(fileSchema, await readSettingsJson(file), file).sources : {};
}

export const givesCloses = ({ source }: NamedSource): boolean =>
  source.history !== undefined && (source.gives ?? 'closes') === 'closes';

/** A folder's sources, open. Opening contacts no service. */
export class Sources {
  /** Those that give closes come first, since they describe a new bank to the others. */
  readonly all: NamedSource[] = [];
  /** Options that tailwatch.json does not have yet. */
  unsaved: SourceEntries = {};
  private readonly secrets = new Set<string>();
  private readonly noted = new Set<string>();

  private constructor(
    readonly dir: string,
    readonly shared: SharedContext,
  ) {}

  static async open(dir: string, entries: SourceEntries, shared: SharedContext): Promise<Sources> {
    const sources = new Sources(dir, shared);
    for (const [name, entry] of Object.entries(entries)) sources.all.push(await sources.openOne(name, entry));
    sources.all.sort((one, other) => Number(givesCloses(other)) - Number(givesCloses(one)));
    return sources;
  }

  /** Whatever a source says passes through this, since a service may echo a key. */
  masked(said: unknown): string {
    return [...this.secrets].reduce((text, secret) => text.replaceAll(secret, '***'), messageOf(said));
  }

  note(message: string): void {
    if (this.noted.has(message)) return;
    if (this.noted.size === MOST_NOTES_KEPT) this.noted.clear();
    this.noted.add(message);
    this.shared.note(this.masked(message));
  }

  private async openOne(name: string, entry: SourceEntries[string]): Promise<NamedSource> {
    const { module, from, only, except, ...options } = entry;
    if (module === undefined && !Object.hasOwn(BUILT_IN, name)) {
      const names = Object.keys(BUILT_IN).join(', ');
      throw new InputError(`sources.${name} is none of ${names}. A source of your own needs a "module".`);
    }
    const open = await (module === undefined ? BUILT_IN[name]() : loadModule(this.dir, module));
    let source: Source;
    try {
      source = await open(this.contextFor(name, options));
    } catch (error) {
      throw new InputError(`${error instanceof InputError ? '' : `sources.${name}: `}${this.masked(error)}`);
    }
    validate(sourceSchema, source, `The source ${name}`);
    const covers = ({ id }: Instrument): boolean => (only?.includes(id) ?? true) && !except?.includes(id);
    return { name, source, from: from === undefined ? undefined : toDay(from), covers };
  }

  private contextFor(name: string, options: Record<string, unknown>): SourceContext {
    const { clock, signal } = this.shared;
    return {
      options,
      dir: this.dir,
      clock,
      signal,
      secret: (variable) => {
        const value = process.env[variable]?.trim() || undefined;
        if (value) this.secrets.add(value);
        return value;
      },
      note: (message) => this.note(message),
      remember: (more) => {
        const text = JSON.stringify(more);
        if (this.masked(text) !== text) throw new Error('a secret is never written to the data folder');
        this.unsaved[name] = { ...this.unsaved[name], ...more };
      },
    };
  }
}
