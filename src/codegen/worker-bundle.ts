// The worker with all that it imports, as one string. A user's bundler cannot minify that, so it is done here.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

export default async function generate(): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('../cpu/worker.ts', import.meta.url))],
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    write: false,
  });
  return `export const WORKER_SOURCE: string = ${JSON.stringify(outputFiles[0].text)};\n`;
}
