// Unrolls the sums behind a local polynomial's normal equations, so that they stay in local variables.

/** Lower degrees use the next of these. Higher ones have more sums than a processor has registers. */
const DEGREES: readonly number[] = [1, 3];

/** The powers of s and t in 1, s, t, s², st, t²… */
function powersUpTo(degree: number): [number, number][] {
  const powers: [number, number][] = [];
  for (let total = 0; total <= degree; total++) {
    for (let q = 0; q <= total; q++) powers.push([total - q, q]);
  }
  return powers;
}

function product(...factors: [name: string, power: number][]): string {
  const present = factors.filter(([, power]) => power > 0);
  return present.map(([name, power]) => name + power).join(' * ') || '1';
}

function sumsFor(degree: number): string {
  const terms = [
    ...powersUpTo(2 * degree).map(([p, q], at) => [`moments[${at}]`, product(['s', p], ['t', q])]),
    ...powersUpTo(degree).map(([p, q], at) => [`heights[${at}]`, product(['s', p], ['t', q], ['z', 1])]),
  ];
  const higherPowers = Array.from({ length: 2 * degree - 1 }, (_, k) => k + 2);
  return `
function sums${degree}(count: number, s: Column, t: Column, z: Column, moments: Column, heights: Column): void {
  let ${terms.map((_, k) => `m${k} = 0`).join(', ')};
  for (let k = 0; k < count; k++) {
    const s1 = s[k], t1 = t[k], z1 = z[k];
    ${higherPowers.map((p) => `const s${p} = s${p - 1} * s1, t${p} = t${p - 1} * t1;`).join('\n    ')}
    ${terms.map(([, term], k) => `m${k} += ${term};`).join('\n    ')}
  }
  ${terms.map(([target], k) => `${target} = m${k};`).join('\n  ')}
}
`;
}

export default function generate(): string {
  const byDegree = Array.from({ length: 4 }, (_, degree) => `sums${DEGREES.find((at) => at >= degree)}`);
  return `type Column = Float64Array;
${DEGREES.map(sumsFor).join('')}
/** By degree d, to 3: sums the monomials to degree 2d into \`moments\`, and z times those to degree d into \`heights\`. */
export const DISK_SUMS: readonly (typeof sums1)[] = [${byDegree.join(', ')}];
`;
}
