import type { Random } from '../../core/random.js';

/** Rows of equal width, one after another. A missing coordinate is NaN. */
export interface Points {
  values: Float64Array;
  width: number;
  count: number;
}

export function pointsOf(values: Float64Array, width: number): Points {
  return { values, width, count: values.length / width };
}

export function rowOf({ values, width }: Points, row: number): Float64Array {
  return values.subarray(row * width, (row + 1) * width);
}

/** Coordinates that either point lacks are left out. */
export function squaredDistance(
  left: Float64Array,
  leftAt: number,
  right: Float64Array,
  rightAt: number,
  width: number,
): number {
  let sum = 0;
  for (let axis = 0; axis < width; axis++) {
    const gap = left[leftAt + axis] - right[rightAt + axis];
    if (!Number.isNaN(gap)) sum += gap * gap;
  }
  return sum;
}

/** The root mean square gap over the coordinates that both have: comparable between rows that lack different ones. */
export function typicalGap(left: ArrayLike<number>, right: ArrayLike<number>): number {
  let sum = 0;
  let shared = 0;
  for (let axis = 0; axis < left.length; axis++) {
    const gap = left[axis] - right[axis];
    if (Number.isNaN(gap)) continue;
    sum += gap * gap;
    shared++;
  }
  return Math.sqrt(sum / shared);
}

/** The mean of each coordinate. It is 0 where no row has the coordinate, since components are centred. */
export function meanOf({ values, width, count }: Points): Float64Array {
  const sums = new Float64Array(width);
  const counts = new Float64Array(width);
  for (let row = 0, at = 0; row < count; row++) {
    for (let axis = 0; axis < width; axis++, at++) {
      if (Number.isNaN(values[at])) continue;
      sums[axis] += values[at];
      counts[axis]++;
    }
  }
  return sums.map((sum, axis) => (counts[axis] > 0 ? sum / counts[axis] : 0));
}

export function selectRows({ values, width }: Points, rows: ArrayLike<number>): Points {
  const selected = new Float64Array(rows.length * width);
  for (let row = 0, at = 0; row < rows.length; row++) {
    for (let axis = 0; axis < width; axis++) selected[at++] = values[rows[row] * width + axis];
  }
  return pointsOf(selected, width);
}

/** `size` row numbers below `count`, in order and without repeats; all of them where there are no more. */
export function drawRows(count: number, size: number, random: Random): number[] {
  const rows: number[] = [];
  for (let row = 0; row < count && rows.length < size; row++) {
    if (random.uniform() * (count - row) < size - rows.length) rows.push(row);
  }
  return rows;
}

export function rowsLabelled(labels: Uint8Array, label: number): number[] {
  const rows: number[] = [];
  for (let row = 0; row < labels.length; row++) if (labels[row] === label) rows.push(row);
  return rows;
}

export function columnOf({ values, width, count }: Points, axis: number): Float64Array {
  const column = new Float64Array(count);
  for (let row = 0; row < count; row++) column[row] = values[row * width + axis];
  return column;
}

export function countPresent(values: Float64Array): number {
  let present = 0;
  for (let at = 0; at < values.length; at++) if (!Number.isNaN(values[at])) present++;
  return present;
}

/** The values that are not missing, ascending. */
export function sortedPresent(values: Float64Array): Float64Array {
  return values.slice().sort().subarray(0, countPresent(values));
}

export function sumPresent(values: Iterable<number>): number {
  let sum = 0;
  for (const value of values) if (!Number.isNaN(value)) sum += value;
  return sum;
}
