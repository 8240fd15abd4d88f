// The plane from which the descent starts.
import type { Interval } from '../../options.js';
import { levelCount } from '../../tiled/block.js';
import type { Cells, Domain } from '../frame.js';
import type { PointColumns } from '../points.js';
import { CUBIC, placementOf, type Units } from './levels.js';

/** The height at the domain's bottom left corner, and the rise across the domain along each axis. */
export type Plane = readonly [height: number, riseX: number, riseY: number];

/** The ridge on the slopes, per unit of the plane's squared misfit over the squared range of the heights. */
export const DOUBT: number = 6;

/** Points that spread over less than this variance, in squared domains, tell little of the slope that way. */
export const LEAST_SPREAD: number = 1e-4;

/** The sums of w² times 1, u, v, z, uu, uv, vv, uz, vz and zz, where u and v run from 0 to 1 across the domain. */
export function trendSums({ x, y, z, weights }: PointColumns, domain: Domain, units: Units): Float64Array {
  const { left, bottom, perX, perY } = placementOf({ domain, cells: [1, 1] });
  const { reference, perWeight } = units;
  const sums = new Float64Array(10);
  for (let i = 0; i < x.length; i++) {
    const root = weights ? weights[i] * perWeight : perWeight;
    const u = root * (x[i] - left) * perX;
    const v = root * (y[i] - bottom) * perY;
    const h = root * (z[i] - reference);
    sums[0] += root * root;
    sums[1] += root * u;
    sums[2] += root * v;
    sums[3] += root * h;
    sums[4] += u * u;
    sums[5] += u * v;
    sums[6] += v * v;
    sums[7] += u * h;
    sums[8] += v * h;
    sums[9] += h * h;
  }
  return sums;
}

/** The least-squares plane, levelled by a ridge as far as it misses heights of the given range. */
export function planeOf(sums: Float64Array, range: number): Plane {
  const [, u, v, z, ...products] = sums.map((sum) => sum / sums[0]);
  const [uu, uv, vv, uz, vz, zz] = [u * u, u * v, v * v, u * z, v * z, z * z].map((p, k) => products[k] - p);
  const slopesWith = (ridge: number): [number, number] => {
    const determinant = (uu + ridge) * (vv + ridge) - uv * uv;
    return [((vv + ridge) * uz - uv * vz) / determinant, ((uu + ridge) * vz - uv * uz) / determinant];
  };
  const narrowest = (uu + vv - Math.hypot(uu - vv, 2 * uv)) / 2;
  const floor = Math.max(LEAST_SPREAD - narrowest, 0);
  const best = slopesWith(floor);
  const misfit = Math.max(zz - best[0] * uz - best[1] * vz, 0) / range ** 2;
  const [riseX, riseY] = slopesWith(floor + DOUBT * misfit);
  return [z - riseX * u - riseY * v, riseX, riseY];
}

/** The plane as cubics above the top of the pyramid, where a level has one cell and a border. */
export function cubicsOfPlane([height, riseX, riseY]: Plane, cells: Cells, border: number): Float64Array {
  const size = 2 ** levelCount(cells);
  const [slopeX, slopeY] = [(riseX * size) / cells[0], (riseY * size) / cells[1]];
  const cubics = new Float64Array(CUBIC * (2 * border + 1) ** 2);
  for (let j = -border, at = 0; j <= border; j++) {
    for (let i = -border; i <= border; i++, at += CUBIC) {
      cubics.set([height + (i + 0.5) * slopeX + (j + 0.5) * slopeY, slopeX, slopeY], at);
    }
  }
  return cubics;
}

/** The plane's lowest and highest value at the centres of a level's cells, and of those around them. */
export function reachOfPlane([height, ...rises]: Plane, cells: Cells, level: number): Interval {
  const size = 2 ** level;
  const ends = rises.map((rise, axis) =>
    [-0.5, Math.ceil(cells[axis] / size) + 0.5].map((centre) => (rise * centre * size) / cells[axis]),
  );
  const extreme = (pick: typeof Math.min): number => height + pick(...ends[0]) + pick(...ends[1]);
  return [extreme(Math.min), extreme(Math.max)];
}
