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
  const rewritten = Object.keys(modules[0]).filter((name) => `${modules[0][name]}` !== `${modules[1][name]}`);
  expect(rewritten.length).toBeGreaterThan(3);
  for (const name of rewritten) {
    const parameters = source.match(`function ${name}\\((.*)\\)`)[1].split(', ');
    const rest = parameters.slice(2).map((parameter) => {
      if (parameter.endsWith('Float64Array')) return Float64Array.from({ length: 100 }, random);
      return parameter.endsWith('number') ? 3 : new Proxy({}, { get: () => 0.5 });
    });
    const [plain, compact] = modules.map((module) => {
      const out = new Float64Array(100);
      module[name](out, 2, ...rest);
      return out;
    });
    expect(plain.every(Number.isFinite) && plain.some(Boolean), name).toBe(true);
    expect(compact, name).toEqual(plain);
  }
});
