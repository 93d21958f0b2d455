import type { VNode } from 'preact';
import type { CountrySoundness } from '../../../protocol/context.js';
import { formatNumber } from '../../logic/format.js';
import { useSize } from '../../parts/size.js';

const MARGIN_REM = 2.5;

/** Maps the values, and zero, onto the pixels between two ends. */
function scaleOf(values: number[], start: number, end: number): (value: number) => number {
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  return (value) => start + ((end - start) * (value - low)) / (high - low || 1);
}

export function Scatter({ countries }: { countries: CountrySoundness[] }): VNode {
  const [box, { width, height, rem }] = useSize();
  const margin = MARGIN_REM * rem;
  const [first, second] = [countries.map(({ index1 }) => index1), countries.map(({ index2 }) => index2)];
  const across = scaleOf(first, margin, width - margin);
  const down = scaleOf(second, height - margin, margin);
  return (
    <div ref={box} class="canvas">
      {width > 0 && (
        <svg class="scatter fills" role="img" aria-label="Countries by their two indexes, as the table lists them">
          <path d={`M0 ${down(0)}H${width}M${across(0)} 0V${height}`} />
          <text class="axis" x={width} y={down(0)} dy="1.3em" text-anchor="end">
            Index 1 →
          </text>
          <text class="axis" x={across(0)} dx="0.5em" dy="1em">
            ↑ Index 2
          </text>
          {countries.toReversed().map(({ code, country, name, index1, index2 }) => (
            <g key={code} class={country ? 'monitored' : ''} transform={`translate(${across(index1)} ${down(index2)})`}>
              <title>{`${name}: ${formatNumber(index1)}, ${formatNumber(index2)}`}</title>
              <circle r={rem * (country ? 0.38 : 0.25)} />
              {country && (
                <text dx="0.6em" dy="0.35em">
                  {country}
                </text>
              )}
            </g>
          ))}
        </svg>
      )}
    </div>
  );
}
