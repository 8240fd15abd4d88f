// Inlines the WebAssembly of laz-perf, so that no bundler has to be told where to find it.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { gzipSync } from 'node:zlib';

export default function generate(): string {
  const wasm = readFileSync(createRequire(import.meta.url).resolve('laz-perf/lib/web/laz-perf.wasm'));
  return [
    '/*! laz-perf.wasm, gzipped. From https://github.com/hobuinc/laz-perf, under the Apache License 2.0. */',
    `export const lazWasmBase64: string = '${gzipSync(wasm, { level: 9 }).toString('base64')}';\n`,
  ].join('\n');
}
