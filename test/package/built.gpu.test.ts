// The build shortens internal names. The other tests run src, so this one holds dist to the same results.
import { describe, expect, it } from 'vitest';
import * as built from '../../dist/index.js';
import { RADIAL_FUNCTIONS } from '../../src/core/scattered/local/radial-functions.js';
import * as source from '../../src/index.js';
import { sharedDevice } from '../support/gpu.js';
import { franke, randomPoints } from '../support/points.js';

const points = randomPoints(400);
const queries = { x: points.x, y: points.y };
const line = Array.from({ length: 12 }, (_, i) => i / 11);
const series = { x: line, y: line.map((x) => franke(x, x)) };
const grid = { x: line, y: line };
const nodes = { ...grid, z: line.flatMap((y) => line.map((x) => franke(x, y))) };
const controlPoints = points.z.slice(0, 60);

const fitWith = (options) => async (_, engine) => {
  const { spline, report } = await engine.fitScattered(points, options);
  const values = await engine.evaluateGrid(spline, grid, { maxDistance: 0.1 });
  return [spline, values, { ...report, stages: report.stages.map(Object.keys) }];
};

const ON_BOTH = {
  'a multilevel fit': fitWith({}),
  'a polynomial fit': fitWith({ method: 'polynomial', degree: 2, smoothness: 2, cells: [3, 3] }),
  curves: async (library, engine) => {
    const chebyshev = new library.ChebyshevSeries({ coefficients: line, domain: [0, 1] });
    const curves = [library.interpolateCurve(series), chebyshev];
    return Promise.all(curves.map((curve) => engine.evaluate(curve, { x: points.x }, { derivatives: 3 })));
  },
  grids: async (library, engine) => {
    const surface = library.interpolateGrid(nodes);
    return [
      await engine.evaluate(surface, await engine.upload(queries), { derivatives: 2 }),
      await engine.tessellate(surface, { segments: 5 }),
      await engine.tessellate(surface, { tolerance: 0.05 }),
    ];
  },
  patches: async (library, engine) => {
    const patches = new library.BezierPatches({ degree: 3, dimension: 3, controlPoints });
    const values = await engine.evaluate(patches, { patch: [1, 0], u: [0.2, 2], v: [0.3, 0] });
    return [patches, values, await engine.tessellate(patches, { segments: 3 })];
  },
};

const ON_CPU = {
  ...ON_BOTH,
  'curve fits': (library) => [
    library.fitCurve(series, { knots: [0.5] }),
    library.smoothCurve(series, { smoothing: 1e-3 }),
  ],
  'a saved spline': (library) => {
    const bytes = library.serialize(library.interpolateGrid(nodes));
    return [bytes, library.deserialize(bytes)];
  },
  'an RBF fit': fitWith({ method: 'rbf', cells: [2, 2] }),
  'every radial function': (library, engine) =>
    Promise.all(
      Object.keys(RADIAL_FUNCTIONS).map((rbf) =>
        fitWith({ method: 'hybrid', rbf, cells: [2, 2] })(library, engine),
      ),
    ),
};

describe.each([
  ['cpu', ON_CPU],
  ['gpu', ON_BOTH],
])('the built package on the %s', async (backend, jobs) => {
  const options = backend === 'gpu' ? { device: await sharedDevice() } : { backend, workers: 0 };
  const engines = [await source.createEngine(options), await built.createEngine(options)];

  it.each(Object.entries(jobs))('gives the fields and numbers of the sources for %s', async (_, job) => {
    expect(await job(built, engines[1])).toEqual(await job(source, engines[0]));
  });
});
