import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished } from 'vitest';
import { SplineError } from '../../src/core/errors.js';
import { readPoints } from '../../src/io/index.js';

/** An empty folder that is removed after the test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'splines-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Columns as a list of `[x, y, z]`. */
export function rowsOf({ x, y, z }) {
  return Array.from(x, (_, i) => [x[i], y[i], z[i]]);
}

/** Copies of `bytes` with a few changed, mostly among the first `hot`, and sometimes cut short. */
export function mutations(bytes, hot = bytes.length) {
  const place = fc.oneof(fc.nat(Math.min(hot, bytes.length) - 1), fc.noBias(fc.nat(bytes.length - 1)));
  const value = fc.oneof(fc.nat(255), fc.constantFrom(0, 255, ...Buffer.from('"\n\r,; .-e#')));
  return fc
    .tuple(fc.array(fc.tuple(place, value), { minLength: 1, maxLength: 6 }), fc.option(place, { freq: 2 }))
    .map(([changes, length]) => {
      const copy = Uint8Array.from(bytes);
      for (const [at, byte] of changes) copy[at] = byte;
      return copy.subarray(0, length !== null && length % 3 === 0 ? length : copy.length);
    });
}

/** Checks that every damaged file gives finite points or a `SplineError`, and that both outcomes occur. */
export async function checkSurvivesDamage(files, numRuns) {
  const outcomes = new Set();
  const property = fc.asyncProperty(files, async (bytes) => {
    const result = await readPoints(bytes).catch((error) => error);
    if (result.x)
      expect([result.x, result.y, result.z].every((column) => column.every(Number.isFinite))).toBe(true);
    else expect(result).toBeInstanceOf(SplineError);
    outcomes.add(result.x ? 'points' : 'refusal');
  });
  await fc.assert(property, { seed: 1, numRuns });
  expect(outcomes.size).toBe(2);
}
