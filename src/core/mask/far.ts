import type { Domain, Frame } from '../scattered/frame.js';
import { distanceTransform } from '../triangular/coverage.js';
import { cellAspect, cellsPerUnit, locateAxis } from '../triangular/locate.js';
import type { Mask } from '../triangular/mask.js';
import { type Coverage, discRadius, pooled } from './footprint.js';
import { spacingOf } from './spacing.js';

/** How much of a rectangle is far from any data. */
export interface Remoteness {
  /** From 0 to 1. */
  readonly share: number;
  /** What counts as far, in the units of x and y: the radius of the disc that draws the footprint. */
  readonly distance: number;
}

/** The remoteness of the part of `box` that lies in the domain. */
export function remoteness(given: Coverage, box: Domain): Remoteness {
  const frame = pooled(given);
  const distances = distanceTransform(frame.coverage, frame.cells, cellAspect(frame));
  const limit = discRadius(spacingOf(distances), frame.cells);
  const { near, all } = countWithin(frame, { distances, limit }, box);
  return { share: 1 - near / all, distance: limit / cellsPerUnit(frame)[0] };
}

/** Counts the cells that `box` meets, or is nearest to, and those of them that are near the data. */
export function countWithin(
  { domain, cells }: Frame,
  { distances, limit }: Mask,
  box: Domain,
): { near: number; all: number } {
  const [left, right] = locateAxis(Float64Array.from(box.x), domain.x, cells[0]).cell;
  const [bottom, top] = locateAxis(Float64Array.from(box.y), domain.y, cells[1]).cell;
  let near = 0;
  for (let j = bottom; j <= top; j++) {
    for (let i = left; i <= right; i++) near += +(distances[j * cells[0] + i] <= limit);
  }
  return { near, all: (right - left + 1) * (top - bottom + 1) };
}
