// Prints kernels as WebAssembly SIMD, with one call in each of the two float64 lanes. The operations and their
// order are those of the TypeScript, so the results are the same to the last bit. Only the build runs this.
import { type Expression, parseExpressionAt } from 'acorn';
import loadWabt from 'wabt';
import { callOf, type Kernel, resultsOf } from './kernel.js';

const LANES: readonly number[] = [0, 1];
const OPERATIONS: Readonly<Record<string, string>> = { '+': 'add', '-': 'sub', '*': 'mul', '/': 'div' };

export const get = (name: string): string => `(local.get $${name})`;
export const set = (name: string, value: string): string => `(local.set $${name} ${value})`;
export const integer = (value: number): string => `(i32.const ${value})`;

function load(array: string, index: number): string {
  const first = `(v128.load64_splat offset=${8 * index} ${get(`${array}.0`)})`;
  return `(v128.load64_lane offset=${8 * index} 1 ${get(`${array}.1`)} ${first})`;
}

function store(index: number, name: string): string[] {
  return LANES.map(
    (lane) => `(v128.store64_lane offset=${8 * index} ${lane} ${get(`out.${lane}`)} ${get(name)})`,
  );
}

function instructionsOf(node: Expression): string {
  const of = (child: unknown): string => instructionsOf(child as Expression);
  if (node.type === 'Literal') return `(v128.const f64x2 ${node.value} ${node.value})`;
  if (node.type === 'Identifier') return get(node.name);
  if (node.type === 'ParenthesizedExpression') return of(node.expression);
  if (node.type === 'UnaryExpression') return `(f64x2.neg ${of(node.argument)})`;
  if (node.type === 'BinaryExpression') {
    return `(f64x2.${OPERATIONS[node.operator]} ${of(node.left)} ${of(node.right)})`;
  }
  if (node.type === 'MemberExpression' && 'name' in node.object && 'value' in node.property) {
    return load(node.object.name, Number(node.property.value));
  }
  if (node.type === 'CallExpression' && 'name' in node.callee) {
    const operands = node.arguments.map(of);
    return node.callee.name === 'guard' ? operands[0] : `(f64x2.${node.callee.name} ${operands.join(' ')})`;
  }
  throw new SyntaxError(`a kernel cannot have a ${node.type}`);
}

/** The instructions for an expression. `array[k]` reads from the addresses in the locals `array.0` and `array.1`. */
export function vectorOf(expression: string): string {
  return instructionsOf(parseExpressionAt(expression, 0, { ecmaVersion: 2020, preserveParens: true }));
}

function statementsOf({ statements, sumsOver }: Kernel): string[] {
  return statements.flatMap(([target, expression]) => {
    const value = vectorOf(expression);
    if (typeof target === 'string') return set(target, value);
    if (sumsOver) return set(`sum${target}`, `(f64x2.add ${get(`sum${target}`)} ${value})`);
    return [set('result', value), ...store(target, 'result')];
  });
}

/** Loops while either lane has records. One that has run out reads the zeros at address 0, which add nothing. */
function sumOf(kernel: Kernel, recordBytes: number): string[] {
  const [record] = Object.keys(kernel.arrays);
  const hasMore = (lane: number): string => `(i32.lt_u ${get(`next.${lane}`)} ${get(`end.${lane}`)})`;
  return [
    ...resultsOf(kernel).map((index) => set(`sum${index}`, '(v128.const i64x2 0 0)')),
    ...LANES.map((lane) => set(`next.${lane}`, get(`${record}.${lane}`))),
    '(loop $records',
    ...LANES.flatMap((lane) => [
      set(`${record}.${lane}`, `(select ${get(`next.${lane}`)} ${integer(0)} ${hasMore(lane)})`),
      set(`next.${lane}`, `(i32.add ${get(`next.${lane}`)} ${integer(recordBytes)})`),
    ]),
    ...statementsOf(kernel),
    `(br_if $records (i32.or ${LANES.map(hasMore).join(' ')})))`,
    ...resultsOf(kernel).flatMap((index) => store(index, `sum${index}`)),
  ];
}

/** A function of the address of the calls, the address of their end, and the uniforms. Calls come in pairs. */
function functionOf(kernel: Kernel): string {
  const { name, integers = [], uniforms = [], sumsOver, statements } = kernel;
  const call = callOf(kernel);
  const field = (key: string, lane: number): string =>
    `(i32.load offset=${4 * (lane * call.length + call.indexOf(key))} ${get('calls')})`;
  const places = call.filter((key) => !integers.includes(key));
  const vectors = statements.map(([target]) => (typeof target === 'string' ? target : `sum${target}`));
  const pair = (key: string): string =>
    `(i32x4.replace_lane 1 (i32x4.splat ${field(key, 0)}) ${field(key, 1)})`;
  return [
    `(func (export "${name}") (param $calls i32) (param $last i32)`,
    ...uniforms.map((key) => `(param $${key}.scalar f64)`),
    ...[...places, 'next'].flatMap((key) => LANES.map((lane) => `(local $${key}.${lane} i32)`)),
    ...[...integers, ...uniforms, ...vectors, 'result'].map((key) => `(local $${key} v128)`),
    ...uniforms.map((key) => set(key, `(f64x2.splat ${get(`${key}.scalar`)})`)),
    '(loop $pairs',
    ...places.flatMap((key) =>
      LANES.map((lane) => set(`${key}.${lane}`, `(i32.shl ${field(key, lane)} ${integer(3)})`)),
    ),
    ...integers.map((key) => set(key, `(f64x2.convert_low_i32x4_s ${pair(key)})`)),
    ...(sumsOver ? sumOf(kernel, 8 * sumsOver) : statementsOf(kernel)),
    set('calls', `(i32.add ${get('calls')} ${integer(8 * call.length)})`),
    `(br_if $pairs (i32.lt_u ${get('calls')} ${get('last')}))))`,
  ].join('\n');
}

/** A module that exports each kernel, and the `memory` that they work on. */
export function toWebAssembly(kernels: readonly Kernel[]): Promise<Uint8Array> {
  return assemble(kernels.map(functionOf), 1);
}

/** A module with the text of these functions, and a `memory` that starts with `pages` of 64 KiB. */
export async function assemble(functions: readonly string[], pages: number): Promise<Uint8Array> {
  const text = `(module (memory (export "memory") ${pages})\n${functions.join('\n')})`;
  const module = (await loadWabt()).parseWat('kernels.wat', text);
  module.validate();
  return module.toBinary({}).buffer;
}
