import { useState } from 'preact/hooks';
import { explainFailure } from '../state/resource.js';

export interface Action {
  isBusy: boolean;
  problem: string | undefined;
  run: (work: () => Promise<void>) => void;
}

/** Something that a person asks of the monitor, which takes a moment and may be refused. */
export function useAction(): Action {
  const [state, setState] = useState<{ isBusy: boolean; problem?: string }>({ isBusy: false });
  const run = (work: () => Promise<void>): void => {
    if (state.isBusy) return;
    setState({ isBusy: true });
    work().then(
      () => setState({ isBusy: false }),
      (error: unknown) => setState({ isBusy: false, problem: explainFailure(error) }),
    );
  };
  return { isBusy: state.isBusy, problem: state.problem, run };
}

export function fieldOf(form: HTMLFormElement, name: string): string {
  const value = new FormData(form).get(name);
  return typeof value === 'string' ? value.trim() : '';
}
