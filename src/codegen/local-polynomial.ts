// The inner loops of shaders/local/polynomial.wgsl, written out for one degree so that their values stay in
// registers. They are made when first needed, since a fit uses one degree of seven.
import { bernsteinCount, bernsteinIndex, multiIndices } from '../core/bezier/bernstein.js';
import { rowStart } from '../core/scattered/local/dense.js';

export function localPolynomialLoops(degree: number): string {
  return [factorize(degree), addVertex(degree), combine(degree)].join('\n');
}

/** One line for each number in `[from, to)`. */
function lines(from: number, to: number, line: (index: number) => string): string {
  return Array.from({ length: to - from }, (_, k) => line(from + k)).join('\n');
}

/** Givens rotations of each sample's equation `x` into the triangle `r`, which ends up in `factor`. */
function factorize(degree: number): string {
  const terms = bernsteinCount(degree);
  const powers = multiIndices(degree);
  const monomial = (term: number): string => {
    const [, p, q] = powers[term];
    return p > 0 ? `x${bernsteinIndex(p - 1, q)} * e.x` : `x${bernsteinIndex(0, q - 1)} * e.y`;
  };
  const rotate = (i: number, j: number): string => {
    const r = `r${rowStart(j) + i}`;
    return `held = ${r}; ${r} = g.x * held + g.y * x${j}; x${j} = g.x * x${j} - g.y * held;`;
  };
  const eliminate = (i: number): string =>
    `g = rotation(r${rowStart(i) + i}, x${i});\n${lines(i, terms + 1, (j) => rotate(i, j))}`;
  const size = rowStart(terms) + terms;
  return `fn factorize(problem: Problem, weighted: bool) {
${lines(0, size, (at) => `var r${at} = 0.0;`)}
for (var k = 0u; k < problem.count; k++) {
let e = equation(problem, k, weighted);
var g: vec2f;
var held: f32;
var x0 = e.w;
${lines(1, terms, (term) => `var x${term} = ${monomial(term)};`)}
var x${terms} = e.w * e.z;
${lines(0, terms, eliminate)}
}
${lines(0, size, (at) => `factor[${at}] = r${at};`)}
}`;
}

/** The blossom of sᵖtᵠ at n vertices: the last vertex stands for an s, for a t or for neither. */
function addVertex(degree: number): string {
  const blossom = ([, p, q]: number[]): string =>
    [
      `(n - ${p + q}) * old[${bernsteinIndex(p, q)}]`,
      ...(p > 0 ? [`${p} * vertex.x * old[${bernsteinIndex(p - 1, q)}]`] : []),
      ...(q > 0 ? [`${q} * vertex.y * old[${bernsteinIndex(p, q - 1)}]`] : []),
    ].join(' + ');
  const higher = multiIndices(degree).slice(1);
  return `fn addVertex(old: Terms, vertex: vec2f, n: f32) -> Terms {
let share = 1.0 / n;
return Terms(1.0, ${higher.map((powers) => `share * (${blossom(powers)}),`).join('\n')});
}`;
}

function combine(degree: number): string {
  const products = multiIndices(degree).map((_, term) => `a[${term}] * b[${term}]`);
  return `fn combine(a: Terms, b: Terms) -> f32 { return ${products.join(' + ')}; }`;
}
