import { stencilFor, type Term } from '../../core/triangular/stencil.js';
import { type Kernel, Writer } from '../kernel/kernel.js';

const ROWS: readonly string[] = ['below', 'level', 'above'];

/** Every weight is a whole number of these parts. */
const PARTS: number = 384;

/** The terms by the size of their weight in parts, so that those of one size share a multiplication. */
function bySize(terms: readonly Term[]): Map<number, Term[]> {
  const groups = new Map<number, Term[]>();
  for (const term of terms) {
    const parts = Math.round(Math.abs(term.weight) * PARTS);
    if (Math.abs(parts / PARTS - Math.abs(term.weight)) > 1e-14) {
      throw new RangeError(`${term.weight} is no whole number of parts`);
    }
    groups.set(parts, [...(groups.get(parts) ?? []), term]);
  }
  return groups;
}

/** One node of a C¹ spline, from three rows of three cubics. The vertex is the middle one's bottom left corner. */
export function extend(): Kernel {
  const code = new Writer();
  const read = ({ row, offset }: Term): string => code.read(ROWS[row], offset);
  const [rules] = stencilFor({ smoothness: 1, supersmooth: false, fits: 'cubics' });
  for (const [index, { terms }] of rules.entries()) {
    const products = [...bySize(terms)].map(([parts, [first, ...others]]) => {
      const head = read(first);
      const rest = others.map((term) => ` ${term.weight * first.weight > 0 ? '+' : '-'} ${read(term)}`);
      return code.let(`${Math.sign(first.weight) * parts} * (${head}${rest.join('')})`);
    });
    code.write(index, `(${products.join(' + ')}) / ${PARTS}`);
  }
  const arrays = Object.fromEntries(ROWS.map((row) => [row, 'array<f32, 30>']));
  return code.kernel({ name: 'extend', arrays, result: 'array<f32, 5>' });
}
