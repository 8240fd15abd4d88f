// Runs test/wgpu in Deno. Where Mesa's software driver is installed, that is the adapter.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const DRIVERS: string = '/usr/share/vulkan/icd.d';

const lavapipe = existsSync(DRIVERS) && readdirSync(DRIVERS).find((name) => name.startsWith('lvp_icd'));
const software = lavapipe && { VK_ICD_FILENAMES: join(DRIVERS, lavapipe), DENO_WEBGPU_BACKEND: 'vulkan' };
const deno = [
  'tools/node_modules/deno/bin.cjs',
  'run',
  '--unstable-webgpu',
  '--allow-env',
  '--no-config',
  '--no-lock',
];
const { status } = spawnSync(process.execPath, [...deno, 'test/wgpu/main.js'], {
  env: { XDG_RUNTIME_DIR: tmpdir(), ...process.env, ...software, DENO_NO_UPDATE_CHECK: '1' },
  stdio: 'inherit',
});
process.exit(status ?? 1);
