// The outline of a survey: what a disc, rolled in from afar, cannot reach without touching data. That is the
// α-hull of Edelsbrunner, Kirkpatrick and Seidel (1983) with its holes filled, here a morphological closing of
// the covered cells. The disc is too large for the survey's ordinary gaps, but enters bays and parts sites.
import type { Cells, Frame } from '../scattered/frame.js';
import type { Steps } from '../steps.js';
import { distanceTransform } from '../triangular/coverage.js';
import { cellsPerUnit } from '../triangular/locate.js';
import type { MultiPolygon } from './geojson.js';
import { type Spacing, spacingOf } from './spacing.js';
import { traceOutlines } from './trace.js';

/** For each cell of a frame, x fastest: not zero if it holds data. At least one does. */
export interface Coverage extends Frame {
  readonly coverage: Uint8Array;
}

/** The most cells on which an outline is drawn. */
export const OUTLINE_CELLS: number = 2 ** 21;

/** The radius of the disc, and how far the outline keeps from the data, as multiples of the `Spacing`. */
const [DISC, MARGIN] = [4, 2];

/** The outline of each site. Every covered cell lies within one. */
export function* footprintOf(given: Coverage): Steps<MultiPolygon['coordinates']> {
  const { domain, cells, coverage } = pooled(given);
  const spacing = spacingOf(distanceTransform(coverage, cells, 1));
  yield { stage: 'footprint', fraction: 0.3 };
  const radius = discRadius(spacing, cells);
  const margin = MARGIN * spacing.merging - 0.5;

  // A border as wide as the radius lets the disc go all round.
  const size: Cells = [cells[0] + 2 * radius, cells[1] + 2 * radius];
  const padded = new Uint8Array(size[0] * size[1]);
  for (let j = 0; j < cells[1]; j++) {
    padded.set(coverage.subarray(j * cells[0], (j + 1) * cells[0]), (j + radius) * size[0] + radius);
  }
  const centres = reachable(distanceTransform(padded, size, 1), size[0], radius);
  yield { stage: 'footprint', fraction: 0.6 };
  const toDisc = distanceTransform(centres, size, 1);
  yield { stage: 'footprint', fraction: 0.9 };

  const scales = cellsPerUnit({ domain, cells });
  const place = (sample: number[]): number[] =>
    [domain.x, domain.y].map(([min], axis) => min + (sample[axis] - radius + 0.5) / scales[axis]);
  return traceOutlines(toDisc, size[0], radius - margin).map((ring) => [ring.map(place)]);
}

/** In whole cells. */
export function discRadius({ closing, merging }: Spacing, cells: Cells): number {
  return Math.ceil(Math.min(DISC * closing, Math.max(...cells) / 2) + MARGIN * merging);
}

/** The same coverage on cells that are merged until there are few enough. They may overhang the domain. */
export function pooled(given: Coverage): Coverage {
  const { domain, cells, coverage } = given;
  // A border may be as wide as half the longer side, so that is bounded too.
  const factor = Math.ceil(Math.max(Math.sqrt(coverage.length / OUTLINE_CELLS), Math.max(...cells) / 4096));
  if (factor === 1) return given;
  const [nx, ny] = cells.map((count) => Math.ceil(count / factor));
  const merged = new Uint8Array(nx * ny);
  for (let j = 0; j < cells[1]; j++) {
    const row = Math.floor(j / factor) * nx;
    for (let i = 0; i < cells[0]; i++) merged[row + ((i / factor) | 0)] |= coverage[j * cells[0] + i];
  }
  const [x, y] = [domain.x, domain.y].map(
    ([min, max], axis) => [min, min + ((max - min) * factor * [nx, ny][axis]) / cells[axis]] as const,
  );
  return { domain: { x, y }, cells: [nx, ny], coverage: merged };
}

/** The cells that the centre of the disc can get to from a corner, by a flood fill of runs along x. */
function reachable(distances: Float32Array, width: number, radius: number): Uint8Array {
  const reached = new Uint8Array(distances.length);
  const isOpen = (cell: number): boolean => distances[cell] >= radius && reached[cell] === 0;
  const seeds = [0];
  for (let seed = seeds.pop(); seed !== undefined; seed = seeds.pop()) {
    if (!isOpen(seed)) continue;
    // A run may go on into the next row, since both ends of every row are reached anyway.
    let [from, to] = [seed, seed + 1];
    while (from > 0 && isOpen(from - 1)) from--;
    while (to < reached.length && isOpen(to)) to++;
    reached.fill(1, from, to);
    for (const step of [-width, width]) {
      const [first, end] = [Math.max(from + step, 0), Math.min(to + step, reached.length)];
      for (let cell = first; cell < end; cell++) {
        if (isOpen(cell) && (cell === first || !isOpen(cell - 1))) seeds.push(cell);
      }
    }
  }
  return reached;
}
