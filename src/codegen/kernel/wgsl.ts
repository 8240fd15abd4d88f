import type { Kernel } from './kernel.js';

/** A function that makes one call, with arrays by value. A sum takes the total so far, and adds one record. */
export function toWgsl(kernel: Kernel): string {
  const { name, arrays, integers = [], uniforms = [], result, sumsOver, statements } = kernel;
  const parameters = [
    ...(sumsOver ? [`total: ${result}`] : []),
    ...Object.entries(arrays).map(([array, type]) => `${array}: ${type}`),
    ...[...integers, ...uniforms].map((scalar) => `${scalar}: f32`),
  ];
  const lines = statements.map(([target, expression]) => {
    const value = expression.replaceAll('guard(', 'max(');
    if (typeof target === 'string') return `let ${target} = ${value};`;
    return `out[${target}] = ${sumsOver ? `total[${target}] + ` : ''}${value};`;
  });
  return `fn ${name}(${parameters.join(', ')}) -> ${result} {
  var out: ${result};
  ${lines.join('\n  ')}
  return out;
}
`;
}
