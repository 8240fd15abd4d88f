// The kernels that make moments and move them between cells. A cell has 28 sums of w² uᵃvᵇ, for a + b ≤ 6,
// then 10 sums of w² z uᵃvᵇ, for a + b ≤ 3, both in order of degree and then of b, and last the sum of w² z².
import { NEIGHBOUR_WEIGHT } from '../rules.js';
import { binomial, type Language, upTo, Writer, weightedSum } from './writer.js';

export type Axis = 'X' | 'Y';

/** Where the sums with z begin. */
export const HEIGHTS: number = 28;

/** Where the sum of z² is. */
export const SQUARES: number = 38;

export function indexOf(a: number, b: number): number {
  return ((a + b) * (a + b + 1)) / 2 + b;
}

/** A shift along `axis` mixes only the powers of its own coordinate. Each line lists their indices. */
export function linesAlong(axis: Axis, degree: number, first: number = 0): number[][] {
  return upTo(0, degree).map((other) =>
    upTo(0, degree - other).map((own) => first + (axis === 'X' ? indexOf(own, other) : indexOf(other, own))),
  );
}

/** Calls `use` with each moment of the cells `before` and `after` about a point `distance` from both. */
function shiftedPair(
  code: Writer,
  axis: Axis,
  distance: number,
  use: (index: number, power: number, moment: string) => void,
): void {
  for (const line of [...linesAlong(axis, 6), ...linesAlong(axis, 3, HEIGHTS), [SQUARES]]) {
    code.block(() => {
      for (const [power, index] of line.entries()) {
        // (u + d)ⁿ and (u − d)ⁿ have the same even terms in d, and opposite odd ones.
        const terms = upTo(0, power).map((k) => {
          const [after, before] = [code.read('after', line[k]), code.read('before', line[k])];
          const pair = code.let(`${after} ${(power - k) % 2 ? '-' : '+'} ${before}`);
          return [binomial(power, k) * distance ** (power - k), pair] as const;
        });
        use(index, power, weightedSum(terms));
      }
    });
  }
}

/** The moments of a cell twice as long, from those of its halves. */
export function merge(language: Language, axis: Axis): string {
  const code = new Writer(language);
  shiftedPair(code, axis, 0.5, (index, power, moment) => {
    code.write(index, weightedSum([[0.5 ** power, `(${moment})`]]));
  });
  return code.source({ name: `merge${axis}`, arrays: { before: 'Sums', after: 'Sums' }, result: 'Sums' });
}

/** The moments of a cell plus a share of its two neighbours'. */
export function widen(language: Language, axis: Axis): string {
  const code = new Writer(language);
  shiftedPair(code, axis, 1, (index, _, moment) => {
    code.write(index, `${code.read('centre', index)} + ${NEIGHBOUR_WEIGHT} * (${moment})`);
  });
  const arrays = { before: 'Sums', centre: 'Sums', after: 'Sums' };
  return code.source({ name: `widen${axis}`, arrays, result: 'Sums' });
}

/** The products of one point, from `u`, `v`, `z` and its squared `weight`, and the lines that they need. */
function products(keyword: string): { lines: string; terms: string[] } {
  const powers = upTo(0, 6).flatMap((degree) => upTo(0, degree).map((b) => [degree - b, b]));
  const lines = powers.map(([a, b], index) => {
    if (index === 0) return `${keyword} p0 = weight;`;
    return `${keyword} p${index} = ${b > 0 ? `p${indexOf(a, b - 1)} * v` : `p${indexOf(a - 1, b)} * u`};`;
  });
  const heights = upTo(0, 9).map((index) => `p${index} * z`);
  return {
    lines: lines.join(' '),
    terms: [...powers.map((_, index) => `p${index}`), ...heights, 'p0 * z * z'],
  };
}

/** Adds a run of points to one cell. The sums stay in locals until the run ends. */
export function addPointsTs(): string {
  const { lines, terms } = products('const');
  return `export function addPoints(
  out: Float64Array, outAt: number, points: Float64Array, order: Int32Array, from: number, to: number,
  column: number, row: number,
): void {
  const centreX = column + 0.5, centreY = row + 0.5;
  let ${terms.map((_, k) => `s${k} = out[outAt + ${k}]`).join(', ')};
  for (let k = from; k < to; k++) {
    const at = order[k];
    const u = points[at] - centreX, v = points[at + 1] - centreY, z = points[at + 2], weight = points[at + 3];
    ${lines}
    ${terms.map((term, k) => `s${k} += ${term};`).join(' ')}
  }
  ${terms.map((_, k) => `out[outAt + ${k}] = s${k};`).join(' ')}
}
`;
}

/** What only the GPU needs: it adds by value, and measures each cell's heights from a reference of its own. */
export function sumsWgsl(): string {
  const { lines, terms } = products('let');
  const sums = (element: (k: number) => string): string => `return Sums(${upTo(0, SQUARES).map(element)});`;
  const raised = (k: number): string => {
    if (k === SQUARES) return `a[${k}] + rise * (2 * a[${HEIGHTS}] + rise * a[0])`;
    return k < HEIGHTS ? `a[${k}]` : `a[${k}] + rise * a[${k - HEIGHTS}]`;
  };
  const stored = (k: number): string => (k <= SQUARES ? `a[${k}]` : 'reference');
  const quads = upTo(0, 9).map((quad) => `vec4f(${upTo(4 * quad, 4 * quad + 3).map(stored)})`);
  return `alias Sums = array<f32, ${SQUARES + 1}>;
alias Cubic = array<f32, 10>;
alias Packed = array<vec4f, 10>;
fn addPoint(a: Sums, u: f32, v: f32, z: f32, weight: f32) -> Sums { ${lines} ${sums((k) => `a[${k}] + ${terms[k]}`)} }
fn addSums(a: Sums, b: Sums) -> Sums { ${sums((k) => `a[${k}] + b[${k}]`)} }
fn raise(a: Sums, rise: f32) -> Sums { ${sums(raised)} }
fn packSums(a: Sums, reference: f32) -> Packed { return Packed(${quads}); }
fn unpackSums(a: Packed) -> Sums { ${sums((k) => `a[${k >> 2}][${k & 3}]`)} }
`;
}
