import { invalidOption } from '../core/options.js';

/** Checks the option `workerUrl`. In a page it may be relative. */
export function checkWorkerUrl(given: unknown): URL | undefined {
  if (given === undefined) return undefined;
  const base = globalThis.document?.baseURI ?? globalThis.location?.href;
  try {
    if (given instanceof URL || (typeof given === 'string' && given !== '')) return new URL(given, base);
  } catch {}
  throw invalidOption('workerUrl', "the URL of a copy of the package's dist/worker.js", given);
}
