import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { formatNumber } from '../../logic/format.js';
import { CANVAS_FONT, PALETTE } from '../../parts/palette.js';
import { useSize, type Size } from '../../parts/size.js';
import { setParameters } from '../../state/route.js';
import type { PictureProps } from './graph.js';

/** In pixels. */
interface Grid {
  left: number;
  top: number;
  cellWidth: number;
  cellHeight: number;
}

/** In rem. */
const LABEL_ROOM = 4;
const LABEL_TYPE = 0.75;

function gridOf({ width, height, rem }: Size, count: number): Grid {
  const room = LABEL_ROOM * rem;
  return { left: room, top: room, cellWidth: (width - room) / count, cellHeight: (height - room) / count };
}

const heaviestOf = ({ network }: PictureProps): number =>
  network.edges.reduce((most, { weight }) => Math.max(most, Math.abs(weight)), 0);

function drawCells(context: CanvasRenderingContext2D, props: PictureProps, grid: Grid): void {
  const { network, selected } = props;
  const { left, top, cellWidth, cellHeight } = grid;
  const places = new Map(network.banks.map(({ id }, at) => [id, at]));
  const heaviest = heaviestOf(props);
  const gap = cellHeight > 6 ? 1 : 0;
  context.fillStyle = PALETTE.grid;
  for (const at of gap > 0 ? places.values() : []) {
    context.fillRect(left, top + (at + 1) * cellHeight - gap, places.size * cellWidth, gap);
    context.fillRect(left + (at + 1) * cellWidth - gap, top, gap, places.size * cellHeight);
  }
  for (const { from, to, weight } of network.edges) {
    const [x, y] = [left + (places.get(to) ?? 0) * cellWidth, top + (places.get(from) ?? 0) * cellHeight];
    const isFaded = selected !== undefined && from !== selected && to !== selected;
    context.globalAlpha = (0.08 + (0.92 * Math.abs(weight)) / heaviest) * (isFaded ? 0.25 : 1);
    context.fillStyle = weight < 0 ? PALETTE.accent : PALETTE.warm;
    context.fillRect(x, y, cellWidth - gap, cellHeight - gap);
    context.globalAlpha = 1;
    context.fillStyle = PALETTE.text;
    if (weight < 0) context.fillRect(x + cellWidth / 3, y + (cellHeight - gap - 1) / 2, cellWidth / 3, 1);
  }
}

/** Where the banks are too many to name, every second or third is. */
function drawLabels(context: CanvasRenderingContext2D, { network }: PictureProps, grid: Grid, rem: number): void {
  const { left, top, cellWidth, cellHeight } = grid;
  const type = LABEL_TYPE * rem;
  context.font = `${type}px ${CANVAS_FONT}`;
  context.textBaseline = 'middle';
  context.fillStyle = PALETTE.muted;
  network.banks.forEach(({ id }, at) => {
    context.textAlign = 'right';
    if (at % Math.ceil(type / cellHeight) === 0)
      context.fillText(id, left - 6, top + (at + 0.5) * cellHeight, left - 6);
    if (at % Math.ceil(type / cellWidth) !== 0) return;
    context.save();
    context.translate(left + (at + 0.5) * cellWidth, top - 6);
    context.rotate(-Math.PI / 2);
    context.textAlign = 'left';
    context.fillText(id, 0, 0, top - 6);
    context.restore();
  });
}

export function HeatMap(props: PictureProps): VNode {
  const { network, selected } = props;
  const [box, size] = useSize();
  const canvas = useRef<HTMLCanvasElement>(null);
  const [pair, setPair] = useState<{ from?: string; to?: string }>({});
  const grid = gridOf(size, network.banks.length);

  useEffect(() => {
    const context = canvas.current?.getContext('2d');
    if (!context || size.width === 0) return;
    context.canvas.width = size.width * devicePixelRatio;
    context.canvas.height = size.height * devicePixelRatio;
    context.scale(devicePixelRatio, devicePixelRatio);
    drawCells(context, props, grid);
    drawLabels(context, props, grid, size.rem);
  }, [network, selected, size]);

  const point = ({ offsetX, offsetY }: MouseEvent): void =>
    setPair({
      from: network.banks[Math.floor((offsetY - grid.top) / grid.cellHeight)]?.id,
      to: network.banks[Math.floor((offsetX - grid.left) / grid.cellWidth)]?.id,
    });
  const weight = network.edges.find(({ from, to }) => from === pair.from && to === pair.to)?.weight;
  return (
    <>
      <div ref={box} class="canvas">
        <canvas
          ref={canvas}
          class="fills"
          role="img"
          aria-label="A heat map of the links. Each bank's page lists its strongest."
          onMouseMove={point}
          onMouseLeave={() => setPair({})}
          onClick={() => setParameters({ bank: pair.from === selected ? '' : (pair.from ?? '') })}
        />
        {pair.from && pair.to && (
          <output class="readout">
            {pair.from} → {pair.to}: {weight === undefined ? 'no link' : formatNumber(weight)}
          </output>
        )}
      </div>
      <p class="note">
        Rows pass risk to columns, the largest net transmitter first. Brighter is stronger, from 0
        <i class="ramp" /> {formatNumber(heaviestOf(props))}. A blank is no link, and a dash a negative one.
      </p>
    </>
  );
}
