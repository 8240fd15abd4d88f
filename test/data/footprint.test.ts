import { expect, it } from 'vitest';
import { fitScattered } from '../../src/index.js';
import { readSurvey } from '../support/surveys.js';

// Places by longitude and latitude.
it.each([
  [
    'baja',
    { 'the open Pacific': [247, 22], 'the gulf': [249.7, 25.5] },
    { 'the peninsula': [247, 27.2], Sonora: [252, 28] },
  ],
  [
    'gravity',
    { Namibia: [17, -22], Lesotho: [28.3, -29.5] },
    { Botswana: [24, -21], 'the Atlantic': [13, -32] },
  ],
])('the footprint of %s holds its points and its gaps, but not what lies beyond', (name, inside, beyond) => {
  const survey = readSurvey(process.env.SPLINES_DATA, name);
  const { spline } = fitScattered(survey);
  const lost = (points) => spline.evaluate(points, { mask: 'footprint' }).value.some(Number.isNaN);
  const lostAmong = (places) =>
    Object.keys(places).filter((place) => lost({ x: [places[place][0]], y: [places[place][1]] }));
  expect(lost(survey)).toBe(false);
  expect(lostAmong({ ...inside, ...beyond })).toEqual(Object.keys(beyond));
});
