// The kernels that make moments and move them between cells. A cell has 28 sums of w² uᵃvᵇ, for a + b ≤ 6,
// then 10 sums of w² z uᵃvᵇ, for a + b ≤ 3, both in order of degree and then of b, and last the sum of w² z².
import { NEIGHBOUR_WEIGHT } from '../rules.js';
import { binomial, type Language, upTo, Writer, weightedSum } from './writer.js';

type Line = Record<'from' | 'to', number[]>;

/** Where the sums with z begin. */
export const HEIGHTS: number = 28;

/** Where the sum of z² is. */
export const SQUARES: number = 38;

export function indexOf(a: number, b: number): number {
  return ((a + b) * (a + b + 1)) / 2 + b;
}

/**
 * A shift along y mixes only the powers of v. Each line lists their indices, and where each result goes: to the
 * place with u and v swapped. So the same kernel, applied again, works along x and swaps them back.
 */
export function linesOf(degree: number, first: number = 0): Line[] {
  return upTo(0, degree).map((a) => ({
    from: upTo(0, degree - a).map((b) => first + indexOf(a, b)),
    to: upTo(0, degree - a).map((b) => first + indexOf(b, a)),
  }));
}

/** Calls `use` with each moment of the cells `before` and `after` about a point `distance` from both. */
function shiftedPair(
  code: Writer,
  distance: number,
  use: (line: Line, power: number, moment: string) => void,
): void {
  for (const line of [...linesOf(6), ...linesOf(3, HEIGHTS), ...linesOf(0, SQUARES)]) {
    code.block(() => {
      for (const power of line.from.keys()) {
        // (u + d)ⁿ and (u − d)ⁿ have the same even terms in d, and opposite odd ones.
        const terms = upTo(0, power).map((k) => {
          const [after, before] = [code.read('after', line.from[k]), code.read('before', line.from[k])];
          const pair = code.let(`${after} ${(power - k) % 2 ? '-' : '+'} ${before}`);
          return [binomial(power, k) * distance ** (power - k), pair] as const;
        });
        use(line, power, weightedSum(terms));
      }
    });
  }
}

/** The moments of a cell twice as long, from those of its halves. */
export function merge(language: Language): string {
  const code = new Writer(language);
  shiftedPair(code, 0.5, ({ to }, power, moment) => {
    code.write(to[power], weightedSum([[0.5 ** power, `(${moment})`]]));
  });
  return code.source({ name: 'merge', arrays: { before: 'Sums', after: 'Sums' }, result: 'Sums' });
}

/** The moments of a cell plus a share of its two neighbours'. */
export function widen(language: Language): string {
  const code = new Writer(language);
  shiftedPair(code, 1, ({ from, to }, power, moment) => {
    code.write(to[power], `${code.read('centre', from[power])} + ${NEIGHBOUR_WEIGHT} * (${moment})`);
  });
  const arrays = { before: 'Sums', centre: 'Sums', after: 'Sums' };
  return code.source({ name: 'widen', arrays, result: 'Sums' });
}

/** A statement that makes one product, and the sums that it feeds with their terms. */
interface Product {
  readonly line: string;
  readonly terms: readonly (readonly [sum: number, term: string])[];
}

/** The products of a point that has `u`, `v`, `z` and a squared `weight`. Each name ends with `point`. */
function productsOf(point: string): Product[] {
  const [u, v, z, weight] = ['u', 'v', 'z', 'weight'].map((name) => name + point);
  const named = (a: number, b: number): string => `p${a}${b}${point}`;
  return upTo(0, 6).flatMap((a) =>
    upTo(0, 6 - a).map((b): Product => {
      const [name, index] = [named(a, b), indexOf(a, b)];
      const value = b > 0 ? `${named(a, b - 1)} * ${v}` : a > 0 ? `${named(a - 1, 0)} * ${u}` : weight;
      const terms: [number, string][] = [[index, name]];
      if (a + b <= 3) terms.push([HEIGHTS + index, `${name} * ${z}`]);
      if (index === 0) terms.push([SQUARES, `${name} * ${z} * ${z}`]);
      return { line: `${name} = ${value};`, terms };
    }),
  );
}

/**
 * Adds a run of points to one cell. The sums outnumber the registers, so each is visited once for two points.
 * An odd last point is paired with itself at no weight.
 */
export function addPointsTs(): string {
  const [first, second] = [productsOf('A'), productsOf('B')];
  const steps = first.flatMap(({ line, terms }, k) => [
    `const ${line} const ${second[k].line}`,
    ...terms.map(([sum, term], n) => `out[outAt + ${sum}] += ${term} + ${second[k].terms[n][1]};`),
  ]);
  return `export function addPoints(
  out: Float64Array, outAt: number, points: Float64Array, order: Int32Array, from: number, to: number,
  column: number, row: number,
): void {
  const x = column + 0.5, y = row + 0.5;
  for (let k = from; k < to; k += 2) {
    const paired = (k + 1 - to) >>> 31, a = order[k], b = order[k + paired];
    const uA = points[a] - x, vA = points[a + 1] - y, zA = points[a + 2], weightA = points[a + 3];
    const uB = points[b] - x, vB = points[b + 1] - y, zB = points[b + 2], weightB = points[b + 3] * paired;
    ${steps.join('\n    ')}
  }
}
`;
}

/** What only the GPU needs: it adds by value, and measures each cell's heights from a reference of its own. */
export function sumsWgsl(): string {
  const products = productsOf('');
  const lines = products.map(({ line }) => `let ${line}`).join(' ');
  const terms = Object.fromEntries(products.flatMap((product) => product.terms));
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
