// Measures what the built package adds to a user's bundle. Run it alone to print the sizes.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const CURVES: string = 'BSplineCurve, ChebyshevSeries, fitCurve, interpolateCurve, smoothCurve';
const WORKER: string = `import './dist/cpu/worker.js';`;

async function gzippedSize(contents: string): Promise<number> {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: fileURLToPath(new URL('..', import.meta.url)) },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  return gzipSync(outputFiles[0].contents).length;
}

/**
 * Minified and gzipped, in bytes. `main` holds all the code once, the worker's included. A bundler that shares
 * none of it with the worker also emits `worker`, which a page fetches when it first needs one.
 */
export async function bundleSizes(): Promise<{ curves: number; main: number; worker: number }> {
  return {
    curves: await gzippedSize(`export { ${CURVES} } from 'webgpu-splines';`),
    main: await gzippedSize(`export * from 'webgpu-splines'; ${WORKER}`),
    worker: await gzippedSize(WORKER),
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.table(await bundleSizes());
