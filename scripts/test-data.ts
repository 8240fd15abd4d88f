// Runs the tests in test/data on a folder of real surveys: npm run test:data -- FOLDER [Vitest's arguments]
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

const [given, ...rest] = process.argv.slice(2);
// npm moves to the package's root, but the path was typed where the user stood.
const folder = resolve(process.env.INIT_CWD ?? '.', given ?? '');
if (!given || !existsSync(join(folder, 'surveys'))) {
  console.error(
    'Usage: npm run test:data -- FOLDER\nFOLDER holds surveys/ and the rest: see docs/development.md.',
  );
  process.exit(2);
}
const { status } = spawnSync(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...rest], {
  env: { ...process.env, SPLINES_DATA: folder },
  stdio: 'inherit',
});
process.exit(status ?? 1);
