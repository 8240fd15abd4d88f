// Measures what the built package adds to a user's bundle. Run it alone to print the sizes.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const CURVES: string = 'BSplineCurve, ChebyshevSeries, fitCurve, interpolateCurve, smoothCurve';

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

/** Minified and gzipped, in bytes. Bundlers emit the worker as a file of its own. */
export async function bundleSizes(): Promise<{ curves: number; main: number; worker: number }> {
  return {
    curves: await gzippedSize(`export { ${CURVES} } from 'webgpu-splines';`),
    main: await gzippedSize(`export * from 'webgpu-splines';`),
    worker: await gzippedSize(`export * from './dist/cpu/worker.js';`),
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.table(await bundleSizes());
