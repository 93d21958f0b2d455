import type { VNode } from 'preact';
import type { Context } from '../../../protocol/context.js';

/** The yearly tables can be simulated although the prices are not. */
export function SimulatedTables({ context }: { context: Context | undefined }): VNode | null {
  return context?.simulated ? <strong class="simulated">Simulated tables</strong> : null;
}

export function Unmatched({ names, what }: { names: string[]; what: string }): VNode | null {
  if (names.length === 0) return null;
  return (
    <details>
      <summary>
        {what}: {names.length}
      </summary>
      <p class="muted">{names.join(', ')}</p>
    </details>
  );
}
