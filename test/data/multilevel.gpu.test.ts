import { expect, it } from 'vitest';
import { fitScattered } from '../../src/index.js';
import { gpuEngine } from '../support/gpu.js';
import { gridOver, maxDifference, range } from '../support/measures.js';
import { loadSurvey, SURVEYS } from '../support/page-data.js';

// The largest would choose ten million cells, which take minutes in software. A benchmark compares those.
const OPTIONS = { osborne: { cells: [600, 750] } };

it.each(SURVEYS)('makes the same choices on both backends for %s, and agrees within 1e-4', async (name) => {
  const survey = await loadSurvey(name);
  const onCpu = fitScattered(survey, OPTIONS[name]);
  const onGpu = await (await gpuEngine()).fitScattered(survey, OPTIONS[name]);
  expect(onGpu.report.options).toEqual(onCpu.report.options);
  const [expected, actual] = [onCpu, onGpu].map(
    ({ spline }) => spline.evaluateGrid(gridOver(spline, 1000)).value,
  );
  expect(maxDifference(actual, expected) / range(survey.z)).toBeLessThan(1e-4);
});
