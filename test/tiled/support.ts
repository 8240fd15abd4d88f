import { onTestFinished } from 'vitest';
import { Job } from '../../src/core/job.js';
import { checkScatteredOptions } from '../../src/core/scattered/check-options.js';
import { IN_THIS_THREAD } from '../../src/fit/multilevel/backend.js';
import { fitMultilevel } from '../../src/fit/multilevel/pipeline.js';
import { Store } from '../../src/fit/store.js';
import { createEngine } from '../../src/index.js';
import { franke, randomPoints } from '../support/points.js';

/** The most bytes of a tile's array that give each side. */
const BYTES_FOR_SIDE = { 8: 2 ** 15, 16: 2 ** 17, 32: 2 ** 19 };

/** Fits in tiles of 8, 16 or 32 cells a side, with tiers of 1, 2 or 3 levels, so that small inputs have many. */
export function fitInSmallTiles(points, options, { side = 16, form = 'tiled' } = {}) {
  const job = new Job();
  const context = {
    job,
    backend: { ...IN_THIS_THREAD, mostBytes: BYTES_FOR_SIDE[side] },
    store: new Store(),
  };
  const checked = checkScatteredOptions(options, { mayTile: form === 'tiled' });
  return job.runNow(fitMultilevel(context, points, checked, { form, memory: 2 ** 30 }));
}

export async function cpuEngine(workers = 0) {
  const engine = await createEngine({ backend: 'cpu', workers });
  onTestFinished(() => engine.destroy());
  return engine;
}

/** A whole level as one dense spline. */
export function wholeLevel(spline, level = 0) {
  return spline.window(level, spline.blockOver(level, spline.domain));
}

/** Rough ground in squares of the given size, whose bottom left corners are `corners`. */
export function sites(corners, size, count, seed = 1) {
  const { x, y, z } = randomPoints(count, {
    seed,
    height: (u, v) => franke(u, v) + 0.02 * Math.sin(40 * u + 25 * v),
  });
  const place = (axis) => (value, k) => corners[k % corners.length][axis] + size * value;
  return { x: x.map(place(0)), y: y.map(place(1)), z };
}

/** The heights at some points, each from a window of its own cell. */
export async function heightsAt(spline, { x, y }, level = 0) {
  const heights = new Float64Array(x.length);
  for (let k = 0; k < x.length; k++) {
    const window = await spline.window(level, spline.blockOver(level, { x: [x[k], x[k]], y: [y[k], y[k]] }));
    heights[k] = window.evaluate({ x: [x[k]], y: [y[k]] }, { outside: 'clamp' }).value[0];
  }
  return heights;
}
