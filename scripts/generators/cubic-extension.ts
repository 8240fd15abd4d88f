// Unrolls the stencil of the default fit, which makes a C¹ spline from one cubic in each cell, for the CPU.
import { type Rule, stencilFor, type Term } from '../../src/core/triangular/stencil.js';

const ROWS: readonly string[] = ['below', 'level', 'above'];

/** Every weight is a whole number of these parts. */
const PARTS: number = 384;

/** The rule as an expression. Terms that share a weight share one multiplication. */
function expression({ terms }: Rule, read: (term: Term) => string): string {
  const groups = new Map<number, Term[]>();
  for (const term of terms) {
    const parts = Math.round(term.weight * PARTS);
    if (Math.abs(parts / PARTS - term.weight) > 1e-14)
      throw new RangeError(`${term.weight} is no whole number of parts`);
    groups.set(Math.abs(parts), [...(groups.get(Math.abs(parts)) ?? []), term]);
  }
  const products = [...groups].map(([parts, [first, ...others]]) => {
    const rest = others.map((term) => ` ${term.weight * first.weight > 0 ? '+' : '-'} ${read(term)}`);
    return `${first.weight > 0 ? '+' : '-'} ${parts} * (${read(first)}${rest.join('')})`;
  });
  return `(${products.join(' ')}) / ${PARTS}`;
}

/** When the rule applies. */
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

export default function generate(): string {
  const [rules] = stencilFor({ smoothness: 1, supersmooth: false, fits: 'cubics' });
  return `${typescript(rules)}\n`;
}
