import { useEffect, useRef, useState } from 'preact/hooks';
import { TailwatchError, type TailwatchClient } from '../../client/index.js';
import { asSentence } from '../logic/format.js';
import { dataVersion, isConnected } from './live.js';
import { currentClient } from './session.js';

export interface Resource<Data> {
  /** The last that was loaded. It outlasts a failure, since old figures with a warning beat none. */
  data?: Data | undefined;
  problem?: string | undefined;
}

export interface Refresh {
  /** Loads again when this value changes. A seal always causes a new load. */
  on?: unknown;
  /** Catches what no message announces, such as a finished bootstrap. */
  everySeconds?: number;
}

const TIMEOUT_MS = 30_000;

export function explainFailure(error: unknown): string {
  if (error instanceof TailwatchError) {
    const isNotServed = error.status === 404 && error.message.startsWith('no such route');
    return isNotServed
      ? 'This server does not offer it. A gateway leaves it to the engine.'
      : asSentence(error.message);
  }
  return error instanceof TypeError || !(error instanceof Error) ? 'The monitor cannot be reached.' : error.message;
}

/** A request that is never answered must not keep a panel from ever being loaded again. */
function withTimeout<Data>(loading: Promise<Data>): Promise<Data> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error('The monitor is slow to answer.')), TIMEOUT_MS);
    void loading.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Runs `work` when asked, one at a time: asked while it runs, it runs once more after. */
function oneAtATime(work: () => Promise<void>): () => void {
  let state: 'idle' | 'busy' | 'due' = 'idle';
  const run = (): void => {
    state = 'busy';
    void work().finally(() => (state === 'due' ? run() : (state = 'idle')));
  };
  return () => (state === 'idle' ? run() : void (state = 'due'));
}

/** Loads from the API and keeps the result fresh. `key` names what is loaded: the data of another key is never shown. */
export function useResource<Data>(
  key: string,
  load: (client: TailwatchClient) => Promise<Data>,
  { on, everySeconds = 30 }: Refresh = {},
): Resource<Data> {
  const [loaded, setLoaded] = useState<Resource<Data> & { key?: string }>({});
  const newestLoad = useRef(load);
  newestLoad.current = load;
  const refresh = useRef(() => {});

  useEffect(() => {
    let isWanted = true;
    refresh.current = oneAtATime(async () => {
      if (!isWanted || !isConnected.peek()) return;
      try {
        const data = await withTimeout(newestLoad.current(currentClient()));
        if (isWanted) setLoaded({ key, data });
      } catch (error) {
        if (isWanted) setLoaded((last) => ({ ...(last.key === key && last), key, problem: explainFailure(error) }));
      }
    });
    const timer = setInterval(refresh.current, everySeconds * 1000);
    return () => {
      isWanted = false;
      clearInterval(timer);
    };
  }, [key, everySeconds]);
  useEffect(() => refresh.current(), [key, on, dataVersion.value]);

  if (loaded.key === key) return loaded;
  return isConnected.value ? {} : { problem: 'The monitor cannot be reached.' };
}
