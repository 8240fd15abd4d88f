import { expect, it } from 'vitest';
import { fitScattered } from '../../src/index.js';
import { geometricMean, scoreOutliers } from '../support/outlier-scores.js';
import { readSurvey, SURVEYS } from '../support/surveys.js';

it('warns of every spoiled survey, mends it on request, and spares the clean ones', () => {
  const rows = SURVEYS.map((name) => ({
    name,
    ...scoreOutliers(readSurvey(process.env.SPLINES_DATA, name), fitScattered),
  }));
  for (const { name, rejected, lost, warnings, suspects, blunders } of rows) {
    expect(rejected, name).toBeLessThanOrEqual(1.25);
    expect(lost, name).toBeLessThan(0.001);
    expect(warnings, name).toEqual([expect.stringContaining('look like blunders')]);
    expect(Math.abs(suspects / blunders - 1), name).toBeLessThan(0.25);
  }
  expect(geometricMean(rows.map(({ rejected }) => rejected))).toBeLessThanOrEqual(1.05);
  expect(geometricMean(rows.map(({ clean }) => clean))).toBeLessThanOrEqual(1.01);
});
