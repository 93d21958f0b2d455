import type { NetworkView } from '../../protocol/network.js';

const ENTER_AMONG_ONE_IN = 10;
const STAY_AMONG_ONE_IN = 3;
/** A leader needs edges to a tenth of the others, which is twice what a test at 5% lets through by chance. */
const LEADS_ONE_IN = 10;

/**
 * The leading transmitters, strongest first. A net transmitter joins them in the top tenth by net position, if it
 * leads a tenth of the others. It stays while it is a net transmitter in the top third, so that it does not flap.
 */
export function nextLeaders(previous: readonly string[], { banks }: Pick<NetworkView, 'banks'>): string[] {
  const wasLeader = new Set(previous);
  return banks
    .filter((bank, ahead) => {
      if (bank.net <= 0 || bank.transmission <= 0) return false;
      if (wasLeader.has(bank.id)) return ahead * STAY_AMONG_ONE_IN < banks.length;
      return ahead * ENTER_AMONG_ONE_IN < banks.length && bank.out_degree * LEADS_ONE_IN >= banks.length - 1;
    })
    .map(({ id }) => id);
}
