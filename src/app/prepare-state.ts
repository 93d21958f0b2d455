import { gsibOf, soundnessOf } from '../context/lookup.js';
import type { Bank } from '../core/data.js';
import type { YearlyContext } from '../monitor/views/yearly-context.js';
import { emptyContext, type Context } from '../protocol/context.js';
import type { Stores } from '../service/durable-monitor.js';
import { createState } from '../service/first-start.js';
import { decodeCheckpoint } from '../store/checkpoint-format.js';
import type { Documents } from '../store/contracts.js';
import type { Source } from './source.js';

const CONTEXT_DOCUMENT = 'context';

export function lookUpIn(context: Context): YearlyContext {
  return {
    gsibOf: (id, day) => gsibOf(context, id, day),
    soundnessOf: (country, day) => soundnessOf(context, country, day),
  };
}

/** The yearly tables are read at each start, and kept for a start without them. */
async function currentContext(documents: Documents, source: Source, banks: readonly Bank[]): Promise<Context> {
  const stored = await documents.getDocument(CONTEXT_DOCUMENT);
  const fresh = await source.context(banks);
  if (!fresh) return stored === undefined ? emptyContext() : (JSON.parse(stored) as Context);
  const text = JSON.stringify(fresh);
  if (text !== stored) await documents.putDocument(CONTEXT_DOCUMENT, text);
  return fresh;
}

/** Sees to it that the store holds a state, and returns the context that goes with it. */
export async function prepareState(stores: Stores, source: Source): Promise<Context> {
  const stored = await stores.state.readCheckpoint();
  if (stored) {
    const { banks } = decodeCheckpoint(stored.bytes);
    source.superseded?.();
    return currentContext(stores.state, source, banks);
  }
  const seed = await source.seed();
  const context = await currentContext(stores.state, source, seed.data.banks);
  const warm = (reached?: (day: number) => void): Promise<void> =>
    createState(stores, seed, lookUpIn(context), reached);
  await (source.warming ? source.warming(seed, warm) : warm());
  return context;
}
