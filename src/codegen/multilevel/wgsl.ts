import { toWgsl } from '../kernel/wgsl.js';
import { blend, correct } from './cubics.js';
import { lift, merge, packingWgsl, sumPoints, widen } from './moments.js';

export default function generate(): string {
  const sources = {
    sumsWgsl: packingWgsl() + toWgsl(lift()),
    sumPointsWgsl: toWgsl(sumPoints()),
    mergeWgsl: toWgsl(merge()),
    fitCellWgsl: [widen(), blend(), correct()].map(toWgsl).join(''),
  };
  return Object.entries(sources)
    .map(([name, source]) => `export const ${name}: string = ${JSON.stringify(source)};\n`)
    .join('');
}
