// The kernels that make moments and move them between cells. core/scattered/multilevel/levels.ts has their order.
import { HEIGHTS, POINT, SQUARES } from '../../core/scattered/multilevel/levels.js';
import { NEIGHBOUR_WEIGHT } from '../../core/scattered/multilevel/rules.js';
import { binomial, type Kernel, upTo, Writer, weightedSum } from '../kernel/kernel.js';

type Line = Record<'from' | 'to', number[]>;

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
    for (const power of line.from.keys()) {
      // (u + d)ⁿ and (u − d)ⁿ have the same even terms in d, and opposite odd ones.
      const terms = upTo(0, power).map((k) => {
        const [after, before] = [code.read('after', line.from[k]), code.read('before', line.from[k])];
        const pair = code.let(`${after} ${(power - k) % 2 ? '-' : '+'} ${before}`);
        return [binomial(power, k) * distance ** (power - k), pair] as const;
      });
      use(line, power, weightedSum(terms));
    }
  }
}

/** The moments of a cell twice as long, from those of its halves. */
export function merge(): Kernel {
  const code = new Writer();
  shiftedPair(code, 0.5, ({ to }, power, moment) => {
    code.write(to[power], weightedSum([[0.5 ** power, `(${moment})`]]));
  });
  return code.kernel({ name: 'merge', arrays: { before: 'Sums', after: 'Sums' }, result: 'Sums' });
}

/** The moments of a cell plus a share of its two neighbours'. */
export function widen(): Kernel {
  const code = new Writer();
  shiftedPair(code, 1, ({ from, to }, power, moment) => {
    code.write(to[power], `${code.read('centre', from[power])} + ${NEIGHBOUR_WEIGHT} * (${moment})`);
  });
  const arrays = { before: 'Sums', centre: 'Sums', after: 'Sums' };
  return code.kernel({ name: 'widen', arrays, result: 'Sums' });
}

/** The moments of a run of points, about the centre of a cell whose width is `1 / scale` of their unit. */
export function sumPoints(): Kernel {
  const code = new Writer();
  const [x, y, z, weight] = upTo(0, POINT - 1).map((k) => code.read('point', k));
  const [u, v] = [code.let(`${x} * scale - column - 0.5`), code.let(`${y} * scale - row - 0.5`)];
  const product = (a: number, b: number): string => {
    if (b > 0) return code.let(`${product(a, b - 1)} * ${v}`);
    return a > 0 ? code.let(`${product(a - 1, 0)} * ${u}`) : weight;
  };
  for (const a of upTo(0, 6)) {
    for (const b of upTo(0, 6 - a)) {
      code.write(indexOf(a, b), product(a, b));
      if (a + b <= 3) code.write(HEIGHTS + indexOf(a, b), code.let(`${product(a, b)} * ${z}`));
    }
  }
  code.write(SQUARES, `${code.let(`${weight} * ${z}`)} * ${z}`);
  return code.kernel({
    name: 'sumPoints',
    arrays: { point: 'vec4f' },
    integers: ['column', 'row'],
    uniforms: ['scale'],
    result: 'Sums',
    sumsOver: POINT,
  });
}

/** The same moments, with every height greater by `rise`. Only float32 needs to move its reference. */
export function lift(): Kernel {
  const code = new Writer();
  for (const k of upTo(0, HEIGHTS - 1)) code.write(k, `sums[${k}]`);
  for (const k of upTo(HEIGHTS, SQUARES - 1)) code.write(k, `sums[${k}] + rise * sums[${k - HEIGHTS}]`);
  code.write(SQUARES, `sums[${SQUARES}] + rise * (2 * sums[${HEIGHTS}] + rise * sums[0])`);
  return code.kernel({ name: 'lift', arrays: { sums: 'Sums' }, uniforms: ['rise'], result: 'Sums' });
}

/** The device stores a cell's moments and the reference of their heights as ten vectors. */
export function packingWgsl(): string {
  const stored = (k: number): string => (k <= SQUARES ? `a[${k}]` : 'reference');
  const quads = upTo(0, 9).map((quad) => `vec4f(${upTo(4 * quad, 4 * quad + 3).map(stored)})`);
  return `alias Sums = array<f32, ${SQUARES + 1}>;
alias Cubic = array<f32, 10>;
alias Packed = array<vec4f, 10>;
fn packSums(a: Sums, reference: f32) -> Packed { return Packed(${quads}); }
fn unpackSums(a: Packed) -> Sums { return Sums(${upTo(0, SQUARES).map((k) => `a[${k >> 2}][${k & 3}]`)}); }
`;
}
