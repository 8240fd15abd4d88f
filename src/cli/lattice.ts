// The cells that the parts of a survey share.
//
// Across a void, a fit depends on where the cells of its coarse levels lie. Two parts that see the same points
// fill it alike only if those cells are the same. So each part's cells are a unit times a power of two, and
// start at a multiple of such a length that is at least half the buffer.
import type { Interval } from '../core/options.js';
import type { Cells, Domain } from '../core/scattered/frame.js';
import { sidesOf } from './pixels.js';

/** A domain on the lattice, and the cells on it that are nearest to some others. */
export interface Lattice {
  readonly domain: Domain;
  adjustCells(chosen: Cells): Cells;
}

/** Even with hardly any buffer, the cells are shared up to this share of the area's side. */
const LEAST_STEP: number = 1 / 16;

/** The lattice under `area`, which includes the buffer. `unit` is the size of a pixel, if that is given. */
export function latticeUnder(
  area: Domain,
  buffer: number,
  unit: number = 1,
  finestCell: number = 0,
): Lattice {
  const least = Math.max(buffer / 2, LEAST_STEP * Math.min(...sidesOf(area)));
  const step = unit * 2 ** Math.ceil(Math.log2(least / unit));
  const outwards = ([min, max]: Interval): Interval => [
    Math.min(min, step * Math.floor(min / step)),
    Math.max(max, step * Math.ceil(max / step)),
  ];
  const domain = { x: outwards(area.x), y: outwards(area.y) };
  const adjustCells = (chosen: Cells): Cells => {
    const [nx, ny] = sidesOf(domain).map((side, axis) => {
      const nearest = Math.round(Math.log2(side / chosen[axis] / unit));
      const size = unit * 2 ** Math.max(nearest, Math.ceil(Math.log2(finestCell / unit)));
      return Math.round(side / Math.min(size, step));
    });
    return [nx, ny];
  };
  return { domain, adjustCells };
}
