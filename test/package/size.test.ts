// Checks the built package: run `npm run build` first.
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, it } from 'vitest';
import { ROOT } from '../support/project.js';

it('adds under 20 kB, minified and gzipped, to a bundle that imports only interpolateCurve', async () => {
  const { outputFiles } = await build({
    stdin: { contents: "export { interpolateCurve } from 'webgpu-splines';", resolveDir: ROOT },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThan(20_000);
});
