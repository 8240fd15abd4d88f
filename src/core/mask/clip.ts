// A mask is applied to finished results, so that it serves every surface and both backends decide alike.
import { runSteps, type Steps } from '../steps.js';
import type { Region } from './region.js';

/** Query points, or the lines of a grid. */
export type Coordinates = Readonly<Record<'x' | 'y', Float64Array>>;

/** The queries between pauses. */
const SLICE: number = 2 ** 16;

/** For each point, 1 if it lies in `region`. `slice` gives x and y of some of them. */
export function* pointsKept(
  region: Region,
  count: number,
  slice: (from: number, to: number) => readonly Float64Array[],
): Steps<Uint8Array> {
  const kept = new Uint8Array(count);
  for (let from = 0; from < count; from += SLICE) {
    const [x, y] = slice(from, Math.min(from + SLICE, count));
    region.testPoints(x, y, kept.subarray(from));
    yield { stage: 'mask', fraction: from / count };
  }
  return kept;
}

/** The same for the nodes of a grid, x fastest. */
export function* nodesKept(region: Region, { x, y }: Coordinates): Steps<Uint8Array> {
  const kept = new Uint8Array(x.length * y.length);
  const testRow = region.rowTester(x);
  for (let row = 0; row < y.length; row++) {
    testRow(y[row], kept.subarray(row * x.length));
    if (row % Math.ceil(SLICE / x.length) === 0) yield { stage: 'mask', fraction: row / y.length };
  }
  return kept;
}

/** Gives NaN to the results that are not `kept`. */
export function* erase(fields: readonly (Float64Array | Float32Array)[], kept: Uint8Array): Steps<void> {
  for (let from = 0; from < kept.length; from += SLICE) {
    for (const field of fields) eraseSlice(field, kept, from, Math.min(from + SLICE, kept.length));
    yield { stage: 'mask', fraction: from / kept.length };
  }
}

function eraseSlice(field: Float64Array | Float32Array, kept: Uint8Array, from: number, to: number): void {
  for (let i = from; i < to; i++) if (kept[i] === 0) field[i] = NaN;
}

/** Gives NaN to the results at points outside `region`, if there is one. */
export function clipPoints(region: Region | undefined, { x, y }: Coordinates, fields: Float64Array[]): void {
  const slice = (from: number, to: number): Float64Array[] => [x.subarray(from, to), y.subarray(from, to)];
  if (region) runSteps(erase(fields, runSteps(pointsKept(region, x.length, slice))));
}

/** The same for the nodes of a grid. */
export function clipNodes(region: Region | undefined, lines: Coordinates, fields: Float64Array[]): void {
  if (region) runSteps(erase(fields, runSteps(nodesKept(region, lines))));
}
