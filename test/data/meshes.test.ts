import { expect, it, onTestFinished } from 'vitest';
import { createEngine } from '../../src/index.js';
import { heightsOn, uniformMeets } from '../mesh/vertical-error.js';
import { maxDifference } from '../support/measures.js';
import { readSurvey } from '../support/surveys.js';
import { queries } from '../triangular/support.js';

it('holds the valley to 0.1, which a uniform mesh with three times the triangles does not', async () => {
  const engine = await createEngine({ backend: 'cpu', workers: 0 });
  onTestFinished(() => engine.destroy());
  const { spline } = await engine.fitScattered(readSurvey(process.env.SPLINES_DATA, 'valley'));
  const mesh = await engine.tessellate(spline, { tolerance: 0.1 });
  const points = queries(spline.domain, 1e6, -1e-6);
  expect(maxDifference(heightsOn(mesh, points), spline.evaluate(points).value)).toBeLessThanOrEqual(0.1);
  expect(uniformMeets(spline, 3 * mesh.triangleCount, points, 0.1)).toBe(false);
  expect(uniformMeets(spline, 1e9, points, 0.1)).toBe(true);
});
