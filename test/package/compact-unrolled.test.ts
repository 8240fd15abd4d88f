import { transformSync } from 'esbuild';
import { expect, it } from 'vitest';
import { compactUnrolled } from '../../scripts/compact-unrolled.js';
import generate from '../../scripts/generators/multilevel.js';
import { seededRandom } from '../support/random.js';

const load = (source) =>
  import(`data:text/javascript,${encodeURIComponent(transformSync(source, { loader: 'ts' }).code)}`);

it('changes no bit of what the unrolled kernels compute', async () => {
  const source = generate();
  const modules = await Promise.all([source, compactUnrolled(source)].map(load));
  const random = seededRandom(1);
  const inputs = [0, 1, 2].map(() => Float64Array.from({ length: 100 }, random));
  const rewritten = Object.keys(modules[0]).filter((name) => `${modules[0][name]}` !== `${modules[1][name]}`);
  expect(rewritten.length).toBeGreaterThan(3);
  for (const name of rewritten) {
    // After the arrays and their offsets comes a number, or an object of numbers.
    const extra = new Proxy({}, { get: (_, key) => (key === Symbol.toPrimitive ? () => 1 : 0.5) });
    const arrays = inputs.slice(0, (modules[0][name].length >> 1) - 1).flatMap((input) => [input, 3]);
    const [plain, compact] = modules.map((module) => {
      const out = new Float64Array(100);
      module[name](out, 2, ...arrays, extra);
      return out;
    });
    expect(plain.every(Number.isFinite) && plain.some(Boolean), name).toBe(true);
    expect(compact, name).toEqual(plain);
  }
});
