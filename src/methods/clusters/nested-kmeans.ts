// Nested k-means: one run splits all rows into branches, and a run within each branch splits it into clusters. Both are
// ordered by the sum of their centroid's coordinates, highest first, so that cluster 1 is the riskiest.
// Example: with the shape [2, 2], the points 0, 1, 4, 20, 23, 24 give the centroids 23.5, 20.0, 4.0, 0.5.
// Reference: Mercadier et al., section 5.2.
import { InputError } from '../../core/errors.js';
import { Random } from '../../core/random.js';
import { kmeans } from './kmeans.js';
import type { Partition } from './lloyd.js';
import { rowsLabelled, selectRows, type Points } from './points.js';

/** One run of k-means in the tree, and the rows that it split. */
export interface Level {
  points: Points;
  partition: Partition;
}

export interface NestedClusters {
  top: Level;
  /** Riskiest first. */
  branches: Level[];
}

export interface NestedOptions {
  /** Leaves under each branch, riskiest branch first. */
  shape: readonly number[];
  starts: number;
  seed: number;
  onStart?: () => void;
}

export function nestedKmeans(points: Points, { shape, starts, seed, onStart }: NestedOptions): NestedClusters {
  const split = (rows: Points, k: number, stream: number): Level => {
    const partition = kmeans(rows, k, { starts, random: new Random(seed, stream), onStart });
    if (partition) return { points: rows, partition };
    throw new InputError(
      `A group of ${rows.count} weekly rows is too small or too much alike to split into ${k} clusters. ` +
        'Fit on more banks or a longer history, or ask for a smaller shape.',
    );
  };
  const top = split(points, shape.length, 0);
  const branches = shape.map((leaves, branch) =>
    split(selectRows(points, rowsLabelled(top.partition.labels, branch)), leaves, branch + 1),
  );
  return { top, branches };
}
