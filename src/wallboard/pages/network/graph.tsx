import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { counted } from '../../../core/text.js';
import type { NetworkBank, NetworkEdge, NetworkView } from '../../../protocol/network.js';
import { formatNumber, formatWhole } from '../../logic/format.js';
import { backbone, placeBanks, type Place } from '../../logic/graph-layout.js';
import { currentGrade } from '../../logic/condition.js';
import { gradeStyle } from '../../parts/palette.js';
import { useSize } from '../../parts/size.js';
import { banksById } from '../../state/live.js';
import { setParameters } from '../../state/route.js';

export interface PictureProps {
  network: NetworkView;
  selected: string | undefined;
}

interface Disc extends Place {
  radius: number;
}

/** In rem. */
const MARGIN = 3;
const RADII = { least: 0.6, extra: 0.85 };

function Link(props: { edge: NetworkEdge; from: Disc; to: Disc; strength: number; kind: string }): VNode {
  const { edge, from, to, strength, kind } = props;
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  // The line stops at the rim of its target's disc, so that the arrowhead shows.
  const reach = length > 0 ? 1 - (to.radius + 2) / length : 1;
  return (
    <line
      class={`${kind} ${edge.weight < 0 ? 'negative' : ''}`}
      x1={from.x}
      y1={from.y}
      x2={from.x + (to.x - from.x) * reach}
      y2={from.y + (to.y - from.y) * reach}
      stroke-width={0.5 + 2 * strength ** 2}
      marker-end={`url(#arrow-${kind})`}
    />
  );
}

function Node({ bank, disc, state }: { bank: NetworkBank; disc: Disc; state: string }): VNode {
  const summary = banksById.value.get(bank.id);
  const grade = currentGrade(summary);
  return (
    <g
      class={`node ${state}`}
      transform={`translate(${disc.x} ${disc.y})`}
      style={gradeStyle(grade)}
      onClick={() => setParameters({ bank: state === 'selected' ? '' : bank.id })}
    >
      <title>{`${summary?.name ?? bank.id}: passes ${formatNumber(bank.transmission)}, takes ${formatNumber(bank.reception)}`}</title>
      <circle r={disc.radius} />
      <text class="grade">{grade ?? '–'}</text>
      <text y={disc.radius} dy="0.85em">
        {bank.id}
      </text>
    </g>
  );
}

function Arrows(): VNode {
  const shape = { viewBox: '0 0 8 8', refX: 7, refY: 4, markerWidth: 9, markerHeight: 9, orient: 'auto' };
  return (
    <defs>
      {['plain', 'out', 'in'].map((kind) => (
        <marker key={kind} id={`arrow-${kind}`} class={kind} markerUnits="userSpaceOnUse" {...shape}>
          <path d="M0 0.5 8 4 0 7.5z" />
        </marker>
      ))}
    </defs>
  );
}

export function Graph({ network, selected }: PictureProps): VNode {
  const [box, { width, height, rem }] = useSize();
  const { banks, edges } = network;
  const ids = banks.map(({ id }) => id).sort();
  const strongest = useMemo(() => backbone(edges), [edges]);
  // Weights move at each seal, but the picture holds still until the links are tested anew.
  const places = useMemo(() => placeBanks(ids, strongest), [network.bootstrap_date, JSON.stringify(ids)]);
  const drawn = selected ? edges.filter(({ from, to }) => from === selected || to === selected) : strongest;
  const linked = new Set(drawn.flatMap(({ from, to }) => [from, to]));
  const heaviest = Math.abs(strongest[0]?.weight ?? 1);
  const mostPassed = Math.max(Number.MIN_VALUE, ...banks.map((bank) => bank.transmission));

  const within = (share: number, length: number): number => MARGIN * rem + share * (length - 2 * MARGIN * rem);
  const discs = new Map(
    banks.map(({ id, transmission }): [string, Disc] => {
      const { x, y } = places.get(id) ?? { x: 0.5, y: 0.5 };
      const radius = rem * (RADII.least + RADII.extra * Math.sqrt(Math.max(0, transmission) / mostPassed));
      return [id, { x: within(x, width), y: within(y, height), radius }];
    }),
  );
  const discOf = (id: string): Disc => discs.get(id) ?? { x: 0, y: 0, radius: 0 };
  const kindOf = ({ from }: NetworkEdge): string => (selected ? (from === selected ? 'out' : 'in') : 'plain');
  const stateOf = (id: string): string => (id === selected ? 'selected' : selected && !linked.has(id) ? 'faded' : '');
  const scope = selected
    ? `${selected} has ${counted(drawn.length, 'link')}: orange arrows leave it, and blue ones reach it.`
    : `Each bank's strongest links: ${drawn.length} of ${formatWhole(edges.length)}. Pick a bank to see all of its own.`;

  return (
    <>
      <div ref={box} class="canvas">
        {width > 0 && (
          <svg class="graph fills" width={width} height={height} role="img" aria-label={`The network. ${scope}`}>
            <Arrows />
            {drawn.map((edge, at) => (
              <Link
                key={at}
                {...{ edge, from: discOf(edge.from), to: discOf(edge.to), kind: kindOf(edge) }}
                strength={Math.abs(edge.weight) / heaviest}
              />
            ))}
            {banks.map((bank) => (
              <Node key={bank.id} bank={bank} disc={discOf(bank.id)} state={stateOf(bank.id)} />
            ))}
          </svg>
        )}
      </div>
      <p class="note">
        {edges.length > 0 ? scope : 'No pair of banks passed the test for a link.'} A disc shows the grade, and grows
        with the risk that the bank passes on. A dashed link is negative.
      </p>
    </>
  );
}
