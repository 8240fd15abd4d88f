import type { Rule, Term } from '../core/triangular/stencil.js';

/** The stencil of extend-cubics.wgsl. Reads for the last row and column are clamped, and go unused. */
export function stencilWgsl(rules: readonly Rule[]): string {
  const loads = new Set<string>();
  const product = ({ row, offset, weight }: Term): string => {
    const pair = `p${row}_${offset >> 1}`;
    loads.add(`let ${pair} = fits[min(rows[${row}] + ${offset >> 1}, arrayLength(&fits) - 1)];`);
    return `${weight} * ${pair}[${offset & 1}]`;
  };
  const stores = rules.map(({ terms, skipsLastColumn, skipsLastRow }, index) => {
    // The heights come first, and cancel before smaller terms are added to them.
    const sum = terms.toSorted((a, b) => (a.offset % 10) - (b.offset % 10)).map(product);
    return `nodes[at + ${index}] = select(${sum.join(' + ')}, 0, any(last & vec2(${skipsLastColumn}, ${skipsLastRow})));`;
  });
  return `fn extendCubicNode(rows: vec3u, at: u32, last: vec2<bool>) {\n${[...loads, ...stores].join('\n')}\n}`;
}
