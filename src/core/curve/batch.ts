// Many queries go a block at a time, and each stage has a short loop of its own. That keeps more of them in
// flight than one long loop does, and each stage finds the results of the last in the cache.
import { type CurveOptions, type Screened, screen } from './evaluation.js';
import type { Located, Pieces } from './pieces.js';
import { horner } from './power-form.js';

/** The most queries in a block: enough to spread the cost of a call, few enough to stay in the cache. */
export const BLOCK: number = 1024;

/** A column of queries, with its name for messages and its checked options. */
export interface QueryColumn extends Required<Pick<CurveOptions, 'side' | 'outside'>> {
  readonly name: string;
  readonly values: Float64Array;
  readonly periodic: boolean;
}

/** Room to locate `count` queries. */
export function allocateLocated(count: number): Located {
  return { pieces: new Int32Array(count), offsets: new Float64Array(count) };
}

const block: Located = /* @__PURE__ */ allocateLocated(BLOCK);

/** Lends each block of queries to `use`, screened and located. Returns how many lay outside the domain. */
export function forEachBlock(
  pieces: Pieces,
  { name, values, side, outside, periodic }: QueryColumn,
  use: (located: Located, from: number, to: number) => void,
): Omit<Screened, 'x'> {
  const counts = { below: 0, above: 0 };
  for (let from = 0; from < values.length; from += BLOCK) {
    const queries = values.subarray(from, from + BLOCK);
    if (!pieces.locateAll(queries, side, block)) {
      const { x, below, above } = screen(name, queries, pieces.domain, outside, periodic, from);
      pieces.locateAll(x, side, block);
      counts.below += below;
      counts.above += above;
    }
    use(block, from, from + queries.length);
  }
  return counts;
}

/** Fills `values` with `base` plus a power form of any order, at located queries. */
export function evaluateLocated(
  powers: Float64Array,
  order: number,
  { pieces, offsets }: Located,
  values: Float64Array,
  base: number = 0,
): void {
  if (order === 4) sumCubics(powers, pieces, offsets, values, base);
  else
    for (let i = 0; i < values.length; i++)
      values[i] = base + horner(powers, order * pieces[i], order, offsets[i]);
}

function sumCubics(
  powers: Float64Array,
  pieces: Int32Array,
  offsets: Float64Array,
  values: Float64Array,
  base: number,
): void {
  const length = values.length;
  for (let i = 0; i < length; i++) values[i] = base + cubic(powers, pieces[i], offsets[i]);
}

/** The cubic numbered `index` in a table of powers, at `u`. */
export function cubic(powers: Float64Array, index: number, u: number): number {
  // On a multiple of 4, `|` adds, and spares the engine a check for overflow.
  const at = index << 2;
  return ((powers[at | 3] * u + powers[at | 2]) * u + powers[at | 1]) * u + powers[at];
}
