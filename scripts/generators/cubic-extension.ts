// Unrolls the stencil of the default fit, which makes a C¹ spline from one cubic in each cell, for both backends.
import { type Rule, stencilFor, type Term } from '../../src/core/triangular/stencil.js';

const ROWS: readonly string[] = ['below', 'level', 'above'];

/** The rule as an expression. Terms that share a weight share one multiplication. */
function expression({ terms }: Rule, read: (term: Term) => string): string {
  const groups = new Map<string, Term[]>();
  for (const term of terms) {
    const key = Math.abs(term.weight).toPrecision(10);
    groups.set(key, [...(groups.get(key) ?? []), term]);
  }
  const products = [...groups.values()].map(([first, ...others]) => {
    const rest = others.map((term) => ` ${term.weight * first.weight > 0 ? '+' : '-'} ${read(term)}`);
    return `${first.weight} * (${read(first)}${rest.join('')})`;
  });
  return products.join(' + ');
}

/** When the rule applies, in both languages. */
function condition({ skipsLastColumn, skipsLastRow }: Rule): string {
  return [skipsLastColumn && '!isLastColumn', skipsLastRow && '!isLastRow'].filter(Boolean).join(' && ');
}

function typescript(rules: readonly Rule[]): string {
  // What the unconditional rules read is always in bounds, so it is read once. `| 0` spares a check for overflow.
  const name = ({ row, offset }: Term): string => `${ROWS[row]}${offset}`;
  const load = ({ row, offset }: Term): string => `fits[(${ROWS[row]} + ${offset}) | 0]`;
  const always = rules.filter((rule) => !condition(rule)).flatMap((rule) => rule.terms);
  const loads = new Map(always.map((term) => [name(term), `const ${name(term)} = ${load(term)};`]));
  const statements = rules.map((rule, index) => {
    const sum = expression(rule, (term) => (loads.has(name(term)) ? name(term) : load(term)));
    return `${condition(rule) && `if (${condition(rule)}) `}nodes[at + ${index}] = ${sum};`;
  });
  return `
/** Writes one row of nodes at \`at\`, from the three rows of cubics that start at \`below\`. */
export function extendCubicRow(
  fits: Float64Array, below: number, nodes: Float64Array, at: number, nx: number, isLastRow: boolean,
): void {
  const rowLength = 10 * (nx + 2);
  for (let i = 0; i <= nx; i++, below += 10, at += ${rules.length}) {
    const level = below + rowLength;
    const above = level + rowLength;
    const isLastColumn = i === nx;
    ${[...loads.values(), ...statements].join('\n    ')}
  }
}`;
}

/** Reads each pair of numbers once. A read past the end of a buffer is harmless in WGSL, and goes unused. */
function wgsl(rules: readonly Rule[]): string {
  const loads = new Set<string>();
  const read = ({ row, offset }: Term): string => {
    const name = `${ROWS[row][0]}${offset >> 1}`;
    loads.add(`let ${name} = fits[${ROWS[row]} + ${offset >> 1}];`);
    return `${name}.${'xy'[offset & 1]}`;
  };
  const stores = rules.map((rule, index) => {
    const sum = expression(rule, read);
    return `nodes[at + ${index}] = ${condition(rule) ? `select(0.0, ${sum}, ${condition(rule)})` : sum};`;
  });
  const parameters = 'below: u32, level: u32, above: u32, at: u32, isLastColumn: bool, isLastRow: bool';
  return [`fn extendCubicNode(${parameters}) {`, ...loads, ...stores, '}'].join('\n');
}

export default function generate(): string {
  const [rules] = stencilFor({ smoothness: 1, supersmooth: false, fits: 'cubics' });
  return `${typescript(rules)}\n\nexport const extendCubicNodeWgsl: string = ${JSON.stringify(wgsl(rules))};\n`;
}
