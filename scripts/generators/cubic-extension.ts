// Unrolls the stencil of the default fit, which makes a C¹ spline from one cubic in each cell.
import { type Rule, stencilFor, type Term } from '../../src/core/triangular/stencil.js';

const ROWS: readonly string[] = ['below', 'level', 'above'];

function read({ row, offset }: Term): string {
  return `fits[${ROWS[row]} + ${offset}]`;
}

/** The rule as an expression. Terms that share a weight share one multiplication. */
function expression({ terms }: Rule): string {
  const groups = new Map<string, Term[]>();
  for (const term of terms) {
    const key = Math.abs(term.weight).toPrecision(10);
    groups.set(key, [...(groups.get(key) ?? []), term]);
  }
  const products = [...groups.values()].map((group) => {
    const { weight } = group[0];
    const rest = group.slice(1).map((term) => ` ${term.weight * weight > 0 ? '+' : '-'} ${read(term)}`);
    return `${weight} * (${read(group[0])}${rest.join('')})`;
  });
  return products.join(' +\n      ');
}

function statement(rule: Rule, index: number): string {
  const needs = [rule.skipsLastColumn && 'i < nx', rule.skipsLastRow && '!isLastRow'].filter(Boolean);
  const guard = needs.length > 0 ? `if (${needs.join(' && ')}) ` : '';
  return `    ${guard}nodes[at + ${index}] = ${expression(rule)};`;
}

export default function generate(): string {
  const [rules] = stencilFor({ smoothness: 1, supersmooth: false, fits: 'cubics' });
  return `
/** Writes one row of nodes at \`at\`, from the three rows of cubics that start at \`below\`. */
export function extendCubicRow(
  fits: Float64Array, below: number, nodes: Float64Array, at: number, nx: number, isLastRow: boolean,
): void {
  const rowLength = 10 * (nx + 2);
  for (let i = 0; i <= nx; i++, below += 10, at += ${rules.length}) {
    const level = below + rowLength;
    const above = level + rowLength;
${rules.map(statement).join('\n')}
  }
}
`;
}
