// The manual's recipe for a survey in parts, with GNU Parallel (Debian's parallel) and GDAL.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/files.js';
import { ROOT, readProjectFile, run } from '../support/project.js';
import { readGeoTiff, stepsAtSeams } from '../support/seams.js';

it('four parts with a buffer join with no larger steps than one fit has', async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'tiles'));
  symlinkSync(resolve(process.env.SPLINES_DATA, 'lidar/ign_0292_6833.laz'), join(folder, 'tiles/a.laz'));
  const launcher = `#!/bin/sh\nexec "${process.execPath}" "${join(ROOT, 'dist/cli/main.js')}" "$@"\n`;
  writeFileSync(join(folder, 'webgpu-splines'), launcher, { mode: 0o755 });
  const env = { PATH: folder + delimiter + process.env.PATH, PARALLEL_HOME: folder };
  const shell = (script) => run('sh', ['-ec', script], folder, env);

  const [, recipe] = /```sh\n(parallel .*?)```/s.exec(readProjectFile('docs/command-line.md'));
  await shell(recipe);
  await shell(
    'gdal_translate -q dem.vrt joined.tif; webgpu-splines fit tiles/a.laz --class 2 -r 1 -o whole.tif',
  );

  const [joined, whole] = await Promise.all(
    ['joined.tif', 'whole.tif'].map((name) => readGeoTiff(join(folder, name))),
  );
  expect([joined.box, joined.z.every(Number.isFinite)]).toEqual([whole.box, true]);
  expect(stepsAtSeams(joined).rms).toBeLessThan(1.1 * stepsAtSeams(whole).rms);
});
