import type { Steps } from '../../steps.js';
import type { Frame } from '../frame.js';
import type { PointColumns } from '../points.js';
import { electLeaders } from './leaders.js';
import type { LocalPlan } from './plan.js';
import { keyOf, siteOf } from './sites.js';

/** The points in the order of their keys, so that every node is one run of them. */
export interface BinnedPoints {
  /** One more than the points: the last is above every key. */
  readonly keys: Int32Array;
  /** x, y, x, y… */
  readonly sites: Int32Array;
  /** x and y in cells, and z: three numbers a point. */
  readonly coordinates: Float64Array;
  readonly weights?: Float64Array;
  /** Where each bin starts. Any node above the bins spans two entries, so this is a pyramid of counts. */
  readonly starts: Int32Array;
}

/** Makes zeroed memory, which workers may share. */
export type Allocate = (bytes: number) => ArrayBufferLike;

const DIGIT_BITS: number = 10;
const DIGITS: number = 1 << DIGIT_BITS;

/** Sorts the points by key. Of the points on one site, the first does not depend on their given order. */
export function* binPoints(
  plan: LocalPlan,
  points: PointColumns,
  allocate: Allocate = (bytes) => new ArrayBuffer(bytes),
): Steps<BinnedPoints> {
  const { pointCount: count, lattice, binLevel } = plan;
  const keyBits = lattice.bitsX + lattice.bitsY;
  const passes = Math.ceil(keyBits / DIGIT_BITS);
  function* sweep(pass: number, work: (from: number, to: number) => void): Steps<void> {
    for (let from = 0; from < count; from += 2 ** 16) {
      work(from, Math.min(count, from + 2 ** 16));
      yield { stage: 'bin', fraction: (pass + from / count) / (2 * passes + 3) };
    }
  }

  // A radix sort of (key, index) pairs.
  let [pairs, spare] = [new Int32Array(2 * count), new Int32Array(2 * count)];
  const unsorted = new Float64Array(3 * count);
  yield* sweep(0, (from, to) => locate(plan, points, unsorted, pairs, from, to));
  for (let pass = 0; pass < passes; pass++) {
    const next = new Int32Array(DIGITS + 1);
    yield* sweep(2 * pass + 1, (from, to) => countDigits(pairs, pass * DIGIT_BITS, next, from, to));
    accumulate(next);
    yield* sweep(2 * pass + 2, (from, to) => distribute(pairs, pass * DIGIT_BITS, next, spare, from, to));
    [pairs, spare] = [spare, pairs];
  }

  const binned: BinnedPoints = {
    keys: new Int32Array(allocate(4 * (count + 1))),
    sites: new Int32Array(allocate(8 * count)),
    coordinates: new Float64Array(allocate(24 * count)),
    weights: points.weights && new Float64Array(allocate(8 * count)),
    starts: new Int32Array(allocate(4 * (2 ** (keyBits - binLevel) + 1))),
  };
  yield* sweep(2 * passes + 1, (from, to) => gather(plan, unsorted, points.weights, pairs, binned, from, to));
  binned.keys[count] = 2 ** keyBits;
  yield* sweep(2 * passes + 2, (from, to) => electLeaders(lattice, binned, from, to));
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

/** Finds the keys, and puts each point's coordinates together so that moving it takes one trip to memory. */
function locate(
  { lattice, options }: LocalPlan,
  { x, y, z }: PointColumns,
  coordinates: Float64Array,
  pairs: Int32Array,
  from: number,
  to: number,
): void {
  const [[left, right], [bottom, top], [nx, ny]] = [options.domain.x, options.domain.y, options.cells];
  for (let i = from; i < to; i++) {
    const u = inCells(x[i], left, right, nx);
    const v = inCells(y[i], bottom, top, ny);
    coordinates[3 * i] = u;
    coordinates[3 * i + 1] = v;
    coordinates[3 * i + 2] = z[i];
    pairs[2 * i] = keyOf(lattice, siteOf(lattice, u, lattice.bitsX), siteOf(lattice, v, lattice.bitsY));
    pairs[2 * i + 1] = i;
  }
}

function countDigits(pairs: Int32Array, shift: number, counts: Int32Array, from: number, to: number): void {
  for (let i = from; i < to; i++) counts[((pairs[2 * i] >> shift) & (DIGITS - 1)) + 1]++;
}

function accumulate(counts: Int32Array): void {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
}

function distribute(
  pairs: Int32Array,
  shift: number,
  next: Int32Array,
  sorted: Int32Array,
  from: number,
  to: number,
): void {
  for (let i = from; i < to; i++) {
    const at = next[(pairs[2 * i] >> shift) & (DIGITS - 1)]++;
    sorted[2 * at] = pairs[2 * i];
    sorted[2 * at + 1] = pairs[2 * i + 1];
  }
}

function gather(
  { lattice, binLevel }: LocalPlan,
  unsorted: Float64Array,
  unsortedWeights: Float64Array | undefined,
  pairs: Int32Array,
  { keys, sites, coordinates, weights, starts }: BinnedPoints,
  from: number,
  to: number,
): void {
  // The scattered reads have a loop to themselves, so that many can wait for memory at once.
  for (let i = from; i < to; i++) {
    const source = pairs[2 * i + 1];
    coordinates[3 * i] = unsorted[3 * source];
    coordinates[3 * i + 1] = unsorted[3 * source + 1];
    coordinates[3 * i + 2] = unsorted[3 * source + 2];
    if (weights && unsortedWeights) weights[i] = unsortedWeights[source];
  }
  for (let i = from; i < to; i++) {
    sites[2 * i] = siteOf(lattice, coordinates[3 * i], lattice.bitsX);
    sites[2 * i + 1] = siteOf(lattice, coordinates[3 * i + 1], lattice.bitsY);
    keys[i] = pairs[2 * i];
    starts[(keys[i] >> binLevel) + 1]++;
  }
}
