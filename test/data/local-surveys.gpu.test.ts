import { expect, it } from 'vitest';
import { compareBackends } from '../local/agreement.js';
import { gpuEngine } from '../support/gpu.js';
import { loadSurvey, SURVEYS } from '../support/page-data.js';

async function expectAgreement(name, options, tolerance) {
  const found = await compareBackends(await gpuEngine(), await loadSurvey(name), {
    method: 'polynomial',
    ...options,
  });
  expect(found.gpu.report.stages).toContainEqual(expect.objectContaining({ name: 'fit', backend: 'gpu' }));
  expect(found.disputed / found.triangles).toBeLessThan(1e-3);
  expect(found.elsewhere).toBeLessThan(tolerance);
}

it.each(SURVEYS)('the backends agree on the polynomial fit of %s', (name) => {
  // bench/cases/local-backends.ts runs the larger surveys at full resolution and degree.
  const options = { osborne: { cells: [120, 160] }, glacier: { degree: 3 }, echosounder: { degree: 3 } }[
    name
  ];
  return expectAgreement(name, options, 1e-5);
});

it('the backends agree on a C² fit of a ship track', () =>
  expectAgreement('echosounder', { degree: 6, smoothness: 2, supersmooth: true }, 3e-5));
