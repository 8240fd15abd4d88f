// The main thread's CPU time, and the waits on the device, in GPU fits on a stand-in device that takes no time.
// It says nothing of a GPU's own speed. Linux only. Other builds, such as a release's, can be measured beside ours.
// Usage: npm run bench -- gpu-host DATA_FOLDER [OTHER/dist/index.js…]
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { readSurvey } from '../../test/support/surveys.js';
import { watchDevice } from '../../test/support/watch-device.js';
import { Mosaic } from '../mosaic.js';
import { standInDevice } from '../stand-in-device.js';

const [data, ...others] = process.argv.slice(2);
if (!data) throw new Error('give the folder that holds surveys/');

function threadMilliseconds(): number {
  return Number.parseInt(readFileSync('/proc/thread-self/schedstat', 'utf8'), 10) / 1e6;
}

const valley = readSurvey(data, 'valley');
const large = { x: new Float64Array(1e7), y: new Float64Array(1e7), z: new Float64Array(1e7) };
let filled = 0;
for await (const chunk of new Mosaic(valley, 9).source()) {
  const count = Math.min(chunk.x.length, 1e7 - filled);
  for (const name of ['x', 'y', 'z'] as const)
    large[name].set((chunk[name] as Float64Array).subarray(0, count), filled);
  filled += count;
}
const FITS = [
  ['valley', valley, {}],
  ['10M points', large, {}],
  ['10M points on 1312² cells', large, { cells: [1312, 1312] }],
] as const;

console.log('| Build | Fit | Cells | Main thread, ms | Waits |\n| --- | --- | --- | --- | --- |');
for (const build of ['webgpu-splines', ...others]) {
  const { createEngine } = await import(others.includes(build) ? pathToFileURL(build).href : build);
  const device = standInDevice();
  const [watch, engine] = [watchDevice(device), await createEngine({ device })];
  for (const [title, points, options] of FITS) {
    const runs = [];
    for (let run = 0; run < (points === valley ? 9 : 3); run++) {
      const start = threadMilliseconds();
      let cells = '';
      const { fences, readbacks } = await watch.during(async () => {
        cells = (await engine.fitScattered(points, options)).report.cells.join(' × ');
      });
      runs.push({ time: threadMilliseconds() - start, waits: fences + readbacks, cells });
    }
    const { time, waits, cells } = runs.sort((a, b) => a.time - b.time)[runs.length >> 1];
    console.log(`| ${[build, title, cells, time.toFixed(0), waits].join(' | ')} |`);
  }
  engine.destroy();
}
