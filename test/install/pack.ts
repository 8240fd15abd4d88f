// Vitest's global set-up. Packing rebuilds dist, so it is done once, before the tests run side by side.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run } from '../support/project.js';

export async function setup(project) {
  const folder = mkdtempSync(join(tmpdir(), 'webgpu-splines-'));
  await run('npm', ['pack', '--pack-destination', folder]);
  project.provide('tarball', join(folder, readdirSync(folder)[0]));
  return () => rmSync(folder, { recursive: true });
}
