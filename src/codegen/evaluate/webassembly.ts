// The hot loops of evaluation, for core/vector-unit.ts. Each has the operations of the TypeScript that it names,
// in the same order, so the results are the same to the last bit.
import { assemble, get, set, vectorOf } from '../kernel/webassembly.js';
import {
  assign,
  functionOf,
  holds,
  inColumn,
  inVector,
  type Loop,
  point,
  readIntegers,
  readNumbers,
  write,
  writeIntegers,
} from './loop.js';

/** `Pieces.locateQuickly`, in core/curve/pieces.ts. */
const LOCATE_PIECES: Loop = {
  name: 'locatePieces',
  integers: ['numbers', 'pieces', 'firstPieces', 'breaks', 'scales', 'lastBucket'],
  uniforms: ['start', 'end', 'rate'],
  flags: 'missed',
  passes: [
    [
      set('x', readNumbers('numbers')),
      set('bucket', `(i32x4.trunc_sat_f64x2_s_zero ${vectorOf('(x - start) * rate')})`),
      set('bucket', `(i32x4.min_u ${get('bucket')} (i32x4.splat ${get('lastBucket')}))`),
      point('first', 'firstPieces', 4, inVector('bucket')),
      set('piece', `(v128.load32_lane 1 ${get('first.1')} (v128.load32_zero ${get('first.0')}))`),
      point('ends', 'breaks', 8, inVector('piece')),
      writeIntegers('pieces', `(i32x4.sub ${get('piece')} ${holds('ge(x, ends[1])')})`),
    ],
    [
      set('x', readNumbers('numbers')),
      point('ends', 'breaks', 8, inColumn('pieces')),
      point('scale', 'scales', 8, inColumn('pieces')),
      write('numbers', '(x - ends[0]) * scale[0] - 1'),
      set('miss', `(v128.not (v128.and ${holds('ge(x, start)')} ${holds('lt(x, pmin(end, ends[1]))')}))`),
      set('missed', `(v128.or ${get('missed')} ${get('miss')})`),
      writeIntegers('pieces', `(v128.or ${readIntegers('pieces')} ${get('miss')})`),
    ],
  ],
};

/** `sumCubics`, in core/curve/batch.ts. */
const SUM_CUBICS: Loop = {
  name: 'sumCubics',
  integers: ['offsets', 'pieces', 'powers', 'values'],
  uniforms: ['base'],
  passes: [
    [
      set('u', readNumbers('offsets')),
      point('c', 'powers', 32, inColumn('pieces')),
      write('values', 'base + (((c[3] * u + c[2]) * u + c[1]) * u + c[0])'),
    ],
  ],
};

const touch = (address: string, offset: number): string =>
  set('touched', `(v128.or ${get('touched')} (v128.load32_zero offset=${offset} ${get(address)}))`);

/** `prefetch` and `writeValues`, in core/triangular/cubic.ts. Here a form fills just two cache lines. */
const SUM_FORMS: Loop = {
  name: 'sumForms',
  integers: ['us', 'vs', 'nodes', 'forms', 'values'],
  // Returning what was read keeps the reads from being optimised away.
  flags: 'touched',
  passes: [
    [
      point('c', 'forms', 128, inColumn('nodes')),
      ...['c.0', 'c.1'].flatMap((form) => [touch(form, 0), touch(form, 64)]),
    ],
    [
      point('c', 'forms', 128, inColumn('nodes')),
      set('u', readNumbers('us')),
      set('v', readNumbers('vs')),
      assign('x', '2 * u - 1'),
      assign('y', '2 * v - 1'),
      assign('r', 'x + y'),
      assign('f', 'x - y'),
      assign('inY', 'y * (c[1] + y * (c[2] + y * c[3]))'),
      assign('inX', 'x * (c[4] + y * (c[5] + y * c[6]) + x * (c[7] + y * c[8] + x * c[9]))'),
      assign('acrossR', 'r * abs(r) * (c[10] + x * c[11] + y * c[12])'),
      assign('acrossF', 'f * abs(f) * (c[13] + x * c[14] + y * c[15])'),
      write('values', 'c[0] + (inY + inX + (acrossR + acrossF))'),
    ],
  ],
};

const FOUR: readonly number[] = [0, 1, 2, 3];
const DOT: string = 'a0 * b0 + a1 * b1 + (a2 * b2 + a3 * b3)';

/** `sampleCubic`, in core/grid/rows.ts. */
const SAMPLE_CUBIC: Loop = {
  name: 'sampleCubic',
  integers: ['curve', 'firsts', 'values', ...FOUR.map((k) => `weights${k}`)],
  passes: [
    [
      point('c', 'curve', 8, inColumn('firsts')),
      ...FOUR.flatMap((k) => [assign(`a${k}`, `c[${k}]`), set(`b${k}`, readNumbers(`weights${k}`))]),
      write('values', DOT),
    ],
  ],
};

/** `blendCubic`, in core/grid/rows.ts. */
const BLEND_CUBIC: Loop = {
  name: 'blendCubic',
  integers: ['values', ...FOUR.map((k) => `row${k}`)],
  uniforms: FOUR.map((k) => `a${k}`),
  passes: [[...FOUR.map((k) => set(`b${k}`, readNumbers(`row${k}`))), write('values', DOT)]],
};

/** 48 MiB, which holds the largest table of forms. Only the pages that are used take memory. */
const PAGES: number = 768;

export default async function generate(): Promise<string> {
  const functions = [LOCATE_PIECES, SUM_CUBICS, SUM_FORMS, SAMPLE_CUBIC, BLEND_CUBIC].map(functionOf);
  const base64 = Buffer.from(await assemble(functions, PAGES)).toString('base64');
  return `export const evaluateWasmBase64: string = '${base64}';\n`;
}
