import type { BinnedPoints } from './binned-points.js';
import { positionOf, type SiteLattice } from './sites.js';

/**
 * Thinning keeps only a site's first point, its representative. This gives that place to the least by position,
 * then the heaviest, whatever order they came in. It handles the sites that start in `[from, to)`.
 */
export function chooseRepresentatives(
  lattice: SiteLattice,
  points: BinnedPoints,
  from: number,
  to: number,
): void {
  const { keys } = points;
  for (let start = from; start < to; start++) {
    if (keys[start + 1] !== keys[start] || (start > 0 && keys[start - 1] === keys[start])) continue;
    let end = start + 2;
    while (keys[end] === keys[start]) end++;
    moveLeastToFront(lattice, points, start, end);
    averageRepeats(lattice, points, start, end);
  }
}

function moveLeastToFront(
  lattice: SiteLattice,
  { coordinates, weights }: BinnedPoints,
  start: number,
  end: number,
): void {
  let least = start;
  for (let i = start + 1; i < end; i++) {
    const order = comparePositions(lattice, coordinates, i, least);
    if (order < 0 || (order === 0 && weights && weights[i] > weights[least])) least = i;
  }
  for (let axis = 0; axis < 3; axis++) swap(coordinates, 3 * start + axis, 3 * least + axis);
  if (weights) swap(weights, start, least);
}

/**
 * Gives the points at the representative's position their mean z̄ = Σ w²z / Σ w². Least squares cannot tell, since
 * Σ w²(z − s)² = Σ w²(z̄ − s)² + a constant, and thinning then loses none of them.
 */
function averageRepeats(
  lattice: SiteLattice,
  { coordinates, weights }: BinnedPoints,
  start: number,
  end: number,
): void {
  let mean = coordinates[3 * start + 2];
  let mass = 1;
  for (let i = start + 1; i < end; i++) {
    if (comparePositions(lattice, coordinates, i, start) !== 0) continue;
    const share = weights ? (weights[i] / weights[start]) ** 2 : 1;
    mass += share;
    mean += (share / mass) * (coordinates[3 * i + 2] - mean);
  }
  for (let i = start; i < end && mass > 1; i++) {
    if (comparePositions(lattice, coordinates, i, start) === 0) coordinates[3 * i + 2] = mean;
  }
}

function comparePositions(lattice: SiteLattice, coordinates: Float64Array, a: number, b: number): number {
  return (
    positionOf(lattice, coordinates[3 * a]) - positionOf(lattice, coordinates[3 * b]) ||
    positionOf(lattice, coordinates[3 * a + 1]) - positionOf(lattice, coordinates[3 * b + 1])
  );
}

function swap(values: Float64Array, a: number, b: number): void {
  const held = values[a];
  values[a] = values[b];
  values[b] = held;
}
