import { callOf, type Kernel, resultsOf } from './kernel.js';

function expressionOf(expression: string): string {
  return expression
    .replace(/(\w+)\[(\d+)\]/g, 'numbers[$1 + $2]')
    .replace(/guard\((\w+), \w+\)/g, '$1')
    .replace(/\b(max|sqrt)\(/g, 'Math.$1(');
}

function bodyOf(kernel: Kernel): string[] {
  const { statements, sumsOver, arrays } = kernel;
  const lines = statements.map(([target, expression]) => {
    const value = expressionOf(expression);
    if (typeof target === 'string') return `const ${target} = ${value};`;
    return sumsOver ? `sum${target} += ${value};` : `numbers[out + ${target}] = ${value};`;
  });
  if (!sumsOver) return lines;
  const [record] = Object.keys(arrays);
  return [
    ...resultsOf(kernel).map((index) => `let sum${index} = 0;`),
    `for (; ${record} < end; ${record} += ${sumsOver}) {`,
    ...lines.map((line) => `  ${line}`),
    '}',
    ...resultsOf(kernel).map((index) => `numbers[out + ${index}] = sum${index};`),
  ];
}

/** A function of the numbers, the calls, how many integers of them are in use, and the uniforms. */
export function toTypeScript(kernel: Kernel): string {
  const call = callOf(kernel);
  const uniforms = (kernel.uniforms ?? []).map((name) => `, ${name}: number`).join('');
  return `export function ${kernel.name}(numbers: Float64Array, calls: Int32Array, length: number${uniforms}): void {
  for (let call = 0; call < length; call += ${call.length}) {
    let ${call.map((name, k) => `${name} = calls[call + ${k}]`).join(', ')};
    ${bodyOf(kernel).join('\n    ')}
  }
}
`;
}
