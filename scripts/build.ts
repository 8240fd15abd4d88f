// Compiles src into an empty dist, so that no file of an earlier build is published.
import { execSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { WORKER_SOURCE } from '../src/generated/worker-bundle.js';

rmSync('dist', { recursive: true, force: true });
execSync('tsc', { stdio: 'inherit' });
// For the option `workerUrl`.
writeFileSync('dist/worker.js', WORKER_SOURCE);
