import type { Steps } from '../../steps.js';
import type { Frame } from '../frame.js';
import type { PointColumns } from '../points.js';
import type { BinnedPoints } from './binned-points.js';
import type { LocalPlan } from './plan.js';
import { chooseRepresentatives } from './representatives.js';
import { accumulate, RunSorter, type Sweep } from './run-sorter.js';
import { bitLength, keyOf, siteOf } from './sites.js';

/** Makes zeroed memory, which workers may share. */
export type Allocate = (bytes: number) => ArrayBufferLike;

/** Points are handled this many at a time, between pauses. */
const SLICE: number = 2 ** 16;

/** A first pass deals the points into buckets of about `2 ** BUCKET_BITS`, which then sort within the cache. */
const BUCKET_BITS: number = 12;
const MOST_LEADING_BITS: number = 10;

/** Sorts the points by key. Of the points on one site, the first does not depend on their given order. */
export function* binPoints(
  plan: LocalPlan,
  points: PointColumns,
  allocate: Allocate = (bytes) => new ArrayBuffer(bytes),
): Steps<BinnedPoints> {
  const { pointCount: count, lattice, binLevel } = plan;
  const keyBits = lattice.bitsX + lattice.bitsY;
  const leadingBits = Math.max(0, Math.min(MOST_LEADING_BITS, bitLength(count) - BUCKET_BITS));
  const shift = keyBits - leadingBits;
  const binned: BinnedPoints = {
    keys: new Int32Array(allocate(4 * (count + 1))),
    sites: new Int32Array(allocate(8 * count)),
    coordinates: new Float64Array(allocate(24 * count)),
    weights: points.weights && new Float64Array(allocate(8 * count)),
    starts: new Int32Array(allocate(4 * (2 ** (keyBits - binLevel) + 1))),
  };
  binned.keys[count] = 2 ** keyBits;

  const total = count * (4 + RunSorter.sweeps(shift));
  let [done, reported] = [0, 0];
  const sweep: Sweep = function* (start, end, work) {
    for (let from = start; from < end; from += SLICE) {
      const to = Math.min(end, from + SLICE);
      work(from, to);
      done += to - from;
      if (done < reported + SLICE) continue;
      reported = done;
      yield { stage: 'bin', fraction: done / total };
    }
  };

  // The sites are found last, so until then their memory holds the keys in the given order.
  const givenKeys = binned.sites;
  const next = new Int32Array(2 ** leadingBits + 1);
  yield* sweep(0, count, (from, to) => findKeys(plan, points, givenKeys, shift, next, from, to));
  const sorter = new RunSorter(binned, shift, Math.max(...next));
  accumulate(next);
  yield* sweep(0, count, (from, to) => deal(plan, points, givenKeys, shift, next, binned, from, to));
  for (let bucket = 0, start = 0; start < count; start = next[bucket++]) {
    if (start === next[bucket]) continue;
    yield* sorter.sort(start, next[bucket], sweep);
    yield* sweep(start, next[bucket], (from, to) => index(plan, binned, from, to));
  }
  yield* sweep(0, count, (from, to) => chooseRepresentatives(lattice, binned, from, to));
  accumulate(binned.starts);
  return binned;
}

/** A coordinate measured in cells from the domain's lower edge. */
export function inCells(value: number, min: number, max: number, cells: number): number {
  return ((value - min) / (max - min)) * cells;
}

/** Flags the cells that hold a point. */
export function* coveredCells(frame: Frame, { x, y }: PointColumns): Steps<Uint8Array> {
  const coverage = new Uint8Array(frame.cells[0] * frame.cells[1]);
  for (let from = 0; from < x.length; from += 2 ** 17) {
    markCells(frame, x.subarray(from, from + 2 ** 17), y.subarray(from, from + 2 ** 17), coverage);
    yield { stage: 'bin', fraction: from / x.length };
  }
  return coverage;
}

function markCells({ domain, cells }: Frame, x: Float64Array, y: Float64Array, coverage: Uint8Array): void {
  const [[left, right], [bottom, top], [nx, ny]] = [domain.x, domain.y, cells];
  for (let k = 0; k < x.length; k++) {
    const i = Math.max(0, Math.min(nx - 1, inCells(x[k], left, right, nx) | 0));
    const j = Math.max(0, Math.min(ny - 1, inCells(y[k], bottom, top, ny) | 0));
    coverage[j * nx + i] = 1;
  }
}

/** Also counts the points of each bucket, one place on. */
function findKeys(
  { lattice, options }: LocalPlan,
  { x, y }: PointColumns,
  keys: Int32Array,
  shift: number,
  counts: Int32Array,
  from: number,
  to: number,
): void {
  const [[left, right], [bottom, top], [nx, ny]] = [options.domain.x, options.domain.y, options.cells];
  for (let i = from; i < to; i++) {
    const siteX = siteOf(lattice, inCells(x[i], left, right, nx), lattice.bitsX);
    const siteY = siteOf(lattice, inCells(y[i], bottom, top, ny), lattice.bitsY);
    const key = keyOf(lattice, siteX, siteY);
    keys[i] = key;
    counts[(key >> shift) + 1]++;
  }
}

/** Moves each point to the `next` place in its bucket. */
function deal(
  { options }: LocalPlan,
  { x, y, z, weights: givenWeights }: PointColumns,
  givenKeys: Int32Array,
  shift: number,
  next: Int32Array,
  { keys, coordinates, weights }: BinnedPoints,
  from: number,
  to: number,
): void {
  const [[left, right], [bottom, top], [nx, ny]] = [options.domain.x, options.domain.y, options.cells];
  for (let i = from; i < to; i++) {
    const at = next[givenKeys[i] >> shift]++;
    keys[at] = givenKeys[i];
    coordinates[3 * at] = inCells(x[i], left, right, nx);
    coordinates[3 * at + 1] = inCells(y[i], bottom, top, ny);
    coordinates[3 * at + 2] = z[i];
    if (weights && givenWeights) weights[at] = givenWeights[i];
  }
}

/** Finds the sorted points' sites, and counts those of each bin. */
function index(
  { lattice, binLevel }: LocalPlan,
  { keys, sites, coordinates, starts }: BinnedPoints,
  from: number,
  to: number,
): void {
  for (let i = from; i < to; i++) {
    sites[2 * i] = siteOf(lattice, coordinates[3 * i], lattice.bitsX);
    sites[2 * i + 1] = siteOf(lattice, coordinates[3 * i + 1], lattice.bitsY);
    starts[(keys[i] >> binLevel) + 1]++;
  }
}
