import { afterAll, describe, expect, it } from 'vitest';
import { ChebyshevSeries, createEngine } from '../../src/index.js';
import { seededRandom } from '../support/random.js';
import { expectLikeCore } from './compare-backends.js';
import { randomCurve, randomPatches, randomPatchPoints, randomSurface, uniform } from './random-splines.js';

const engine = await createEngine({ backend: 'cpu', workers: 2 });
afterAll(() => engine.destroy());

describe('the CPU backend', () => {
  const random = seededRandom(1);
  const points = { x: uniform(random, 20_000, [-1, 6]), y: uniform(random, 20_000, [-1, 6]) };

  it.each([
    ['a curve', randomCurve(random)],
    ['a series', new ChebyshevSeries({ coefficients: uniform(random, 9), domain: [0, 5] })],
    ['a surface', randomSurface(random)],
  ])("gives exactly the core's numbers for %s", async (_, spline) => {
    expectLikeCore(
      await engine.evaluate(spline, points, { derivatives: 2 }),
      spline.evaluate(points, { derivatives: 2 }),
      0,
    );
  });

  it("gives exactly the core's numbers on a grid, and reports progress on the way", async () => {
    const surface = randomSurface(random);
    const grid = { x: points.x.subarray(0, 500), y: points.y.subarray(0, 400) };
    const fractions = [];
    const result = await engine.evaluateGrid(surface, grid, {
      derivatives: 1,
      onProgress: ({ fraction }) => fractions.push(fraction),
    });
    expectLikeCore(result, surface.evaluateGrid(grid, { derivatives: 1 }), 0);
    expect(fractions.length).toBeGreaterThan(2);
  });

  it("gives exactly the core's numbers for patches that are costly enough to share out", async () => {
    const patches = randomPatches(random, { degree: 10 });
    const places = randomPatchPoints(random, patches, 150_000);
    places.u[140_000] = 2;
    const options = { derivatives: 1, normals: true };
    expectLikeCore(await engine.evaluate(patches, places, options), patches.evaluate(places, options), 0);
  });

  it('counts the index of a bad place on a patch from the start of the call', async () => {
    const patches = randomPatches(random);
    const places = randomPatchPoints(random, patches, 5000);
    places.patch[4321] = 3;
    await expect(engine.evaluate(patches, places)).rejects.toThrow('patch[4321]');
  });
});
